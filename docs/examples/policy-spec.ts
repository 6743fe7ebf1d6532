// The policy of policy.ts under the shipped invariants: swapmeet check policy-spec.ts
import { gmsSpec } from 'swapmeet/gms';
import { roundRobin } from './policy.ts';

export default gmsSpec({ name: 'round-robin', policy: roundRobin });
