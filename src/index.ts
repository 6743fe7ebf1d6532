export { InputError, present } from './errors.ts';
