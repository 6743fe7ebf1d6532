/** Published as `swapmeet`. All of it also runs in a browser. docs/api.md has a line for each export. */
import './xstate-version.ts';

// Writing machines
export { constant } from './kernel/data.ts';
export type { Carry, Effects } from './kernel/effects.ts';
export { Random } from './kernel/random.ts';
export { recipes, type Recipes, reply } from './kernel/recipes.ts';

// Systems and their properties
export type { StandIn } from './kernel/family/stand-in.ts';
export { parseFault } from './kernel/fault-text.ts';
export type { Fault, TimedFault } from './kernel/faults.ts';
export { always, alwaysEventually, eventually, monitor, observer, sometimes } from './kernel/properties.ts';
export type { Property, Verdict, Violation } from './kernel/properties.ts';
export { actor, type ActorSpec, type Hop, type System } from './kernel/system.ts';
export type { ActorView, Address, Handling, Message, Note, World } from './kernel/world.ts';

// Running
export type { Distribution } from './kernel/histogram.ts';
export type { Metrics } from './kernel/metrics.ts';
export type { Move, Pending, Step } from './kernel/moves.ts';
export { simulate, Simulation, type SimulationOptions } from './kernel/simulation.ts';
export type { Delivery, Measurement } from './kernel/taps.ts';
export { formatMicros, micros } from './kernel/time.ts';

// Scenarios
export type { Catalog } from './scenario/catalog.ts';
export { duration, filePath, memory, parsedText, timeline } from './scenario/fields.ts';
export { runScenario, type RunResult, systemOf } from './scenario/run.ts';
export { defineScenario, type Scenario, type Settings, type Setup } from './scenario/scenario.ts';
export { z } from 'zod';

// Checking
export { assertHolds, type AssertOptions, check } from './check/check.ts';
export type { Failure } from './check/failure.ts';
export { moveCommands, runSchedule } from './check/generated/commands.ts';
export { faults, type Schedule, schedules } from './check/generated/generators.ts';
export type { CheckOptions } from './check/options.ts';
export type { CheckOutcome } from './check/outcome.ts';
export { recordRun } from './check/playback.ts';
export { replay, type Replay } from './check/replay.ts';
export { formatRun, parseRun, type RunSource, type SavedRun } from './check/saved-run.ts';
export { describeOutcome } from './check/summary.ts';

// Linearizability
export { checkHistory, type HistoryVerdict } from './check/linearizability/check-history.ts';
export { client, type ClientAnswer, type ClientRequest } from './check/linearizability/client.ts';
export { linearizable } from './check/linearizability/linearizable.ts';
export type { Model } from './check/linearizability/model.ts';
export { lockModel, mapModel, registerModel } from './check/linearizability/models.ts';
export type { LockCall, MapCall, RegisterCall } from './check/linearizability/models.ts';
export type { HistoryEvent } from './check/linearizability/operations.ts';

// Stepping and drawing
export { chromeTrace } from './exports/chrome-trace.ts';
export { sequenceToMermaid, statechartToMermaid } from './exports/mermaid.ts';
export { sequenceOf } from './stepper/sequence.ts';
export { type Condition, Stepper, type StepperOptions } from './stepper/stepper.ts';
export { defineTour, type Guide, playTour, type Tour } from './stepper/tour.ts';
export { stepperOfRun } from './stepper/walk.ts';
export type { Panel, Picture, PictureCell, Tone } from './kernel/picture.ts';

// Workloads and analysis
export { lruCurve, type MissCurve, missCurve } from './curve/miss-curve.ts';
export { type ModelSolution, type QueueingModel, solveModel } from './model/network.ts';
export { batchMeans, type Estimate, estimate, pairedDifference } from './statistics/estimate.ts';
export { generateWorkload } from './workloads/generate.ts';
export type { Reference } from './workloads/reference.ts';
export { type WorkloadDescription, workloadSchema } from './workloads/schema.ts';

// Experiments and reports
export { type Claim, numericClaim, qualitativeClaim } from './experiments/claim.ts';
export { defineExperiment, runExperiment } from './experiments/experiment.ts';
export type { Experiment, ExperimentOptions, Findings, Outcome } from './experiments/experiment.ts';
export { judgeOutcomes } from './experiments/reproduction.ts';
export { renderCsv } from './reports/csv.ts';
export { formatNumber } from './reports/format.ts';
export { renderJson } from './reports/json.ts';
export type { Cell, Plot, Report, Section, Series, Table } from './reports/report.ts';
export { renderText } from './reports/terminal.ts';

// Errors and the version
export { TimelineError } from './kernel/timeline.ts';
export { InputError, present } from './errors.ts';
export { SimulationError, ViolationError } from './kernel/failures.ts';
export { version } from './version.ts';
