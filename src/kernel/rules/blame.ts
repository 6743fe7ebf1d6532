import type { MachineContext } from 'xstate';
import { refusal, RuleError } from './breaches.ts';
import { Image, placeOf } from './image.ts';
import { accessor } from '../values.ts';

/** Stands for the running action in a refusal by code that does not know its name. */
export const RUNNING_ACTION = 'an action';

/** What V8 says of a write to a frozen object. */
const FROZEN =
  /^Cannot (?:assign to read only property '(.*)' of object '#<Constant>'|delete property '(.*)' of #<Constant>|add property (.*), object is not extensible)$/;

/** Names the action or guard in an error that tells of a broken rule. Any other error stays as it is. */
export function blame(error: unknown, part: string, address: string, context: MachineContext): unknown {
  if (error instanceof RuleError && error.message.startsWith(`${RUNNING_ACTION} of `))
    return new RuleError(part + error.message.slice(RUNNING_ACTION.length));
  const [, assigned, deleted, added] = (error instanceof TypeError && FROZEN.exec(error.message)) || [];
  const field = assigned ?? deleted ?? added;
  if (field === undefined) return error;
  const { constants } = new Image([['its context', context]]);
  const holder = constants.find(({ object }) => field in object !== (added !== undefined));
  if (!holder && added !== undefined) return error;
  const place = holder ? placeOf(holder, accessor(holder.object, field)) : field;
  return refusal('constant', `${part} of ${address}`, `changes ${place}, which is inside a constant()`);
}
