import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { showHelp, switchTheme } from './keys.ts';
import type { ViewProps } from './pane.tsx';

const count = (value: number): string => value.toLocaleString('en-US');

export function Toolbar({ scene, remote }: ViewProps): JSX.Element {
  const box = useRef<HTMLInputElement>(null);
  const button = (text: string, command: string, hint: string, style = ''): JSX.Element => (
    <button class={style} title={hint} onClick={() => remote.perform(command)}>
      {text}
    </button>
  );
  const submit = (event: Event): void => {
    event.preventDefault();
    remote.perform(box.current?.value ?? '');
    box.current?.select();
  };
  return (
    <header class="toolbar">
      <h1>{scene.title}</h1>
      <p class="faint description" title={scene.description}>
        {scene.description}
      </p>
      <nav aria-label="Move">
        {button('Start', 'jump 0', 'Home')}
        {button('← Back', 'back', 'Left arrow')}
        {button('Step →', 'step', 'Right arrow', 'primary')}
        {button('End', 'end', 'End')}
      </nav>
      <form onSubmit={submit}>
        <input
          ref={box}
          id="command"
          type="text"
          aria-label="Command"
          placeholder="until violation, jump 40, loss 0.1"
          autocomplete="off"
          spellcheck={false}
        />
      </form>
      <button
        title="Download this branch, up to here, for replay, step and view"
        onClick={() => remote.download('run')}
      >
        Save run
      </button>
      <button onClick={switchTheme}>Theme</button>
      <button onClick={showHelp}>Help</button>
    </header>
  );
}

export function Timeline({ scene, remote }: ViewProps): JSX.Element {
  const { position, extent, marks, time } = scene;
  const slider = useRef<HTMLInputElement>(null);
  return (
    <div class="timeline">
      <output>
        step <b id="step">{count(position.step)}</b> of {count(extent.last)}
        {extent.open && '+'}
      </output>
      <div class="track">
        <input
          ref={slider}
          type="range"
          aria-label="Timeline"
          min={0}
          max={extent.last}
          value={remote.busy && slider.current ? slider.current.value : position.step}
          onInput={(event) => remote.scrub(event.currentTarget.valueAsNumber)}
        />
        <div class="marks">
          {marks.map(({ step, kind, text }) => (
            <button
              class={`mark ${kind}`}
              style={{ left: `${(100 * step) / Math.max(1, extent.last)}%` }}
              title={`Step ${step}: ${text}`}
              tabIndex={-1}
              onClick={() => remote.scrub(step)}
            />
          ))}
        </div>
      </div>
      <output class="time">{time ?? 'logical time'}</output>
    </div>
  );
}

export function Banner({ scene, remote }: ViewProps): JSX.Element {
  const { position, marks, headline, asides, notice, failure, properties } = scene;
  const captions = marks.filter(({ kind }) => kind === 'caption');
  const index = captions.findLastIndex(({ step }) => step <= position.step);
  const caption = captions[index];
  const [broken, ...alsoBroken] = properties.filter(({ status }) => status === 'violated');
  return (
    <div class="banner">
      {caption && (
        <div class="story">
          <p id="caption" class={caption.step === position.step ? '' : 'faint'}>
            {caption.step < position.step && `At step ${caption.step}: `}
            {caption.text}
          </p>
          <span class="faint">
            {index + 1} of {captions.length}
          </span>
          <button title="P" disabled={position.step === 0} onClick={() => remote.perform('previous')}>
            Previous
          </button>
          <button
            title="N"
            class="primary"
            disabled={index === captions.length - 1}
            onClick={() => remote.perform('continue')}
          >
            Next
          </button>
        </div>
      )}
      <p class="headline" role="status">
        <span id="headline">{headline}</span>
        {notice && <span class="notice">{notice}</span>}
        <span id="asides" class="faint" title={asides.join('\n')}>
          {asides.join(' · ')}
        </span>
      </p>
      {broken && (
        <p class="alarm" role="alert">
          <b>Violated: {broken.name}.</b> {broken.reason}
          {alsoBroken.length > 0 && ` (and ${alsoBroken.length} more)`}
        </p>
      )}
      {failure && (
        <p class="alarm" role="alert">
          <b>This step threw, so the views show the state before it.</b> {failure}
        </p>
      )}
      {remote.error && (
        <p class="alarm refusal" role="alert">
          {remote.error}
        </p>
      )}
    </div>
  );
}
