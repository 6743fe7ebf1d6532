import { isAlias, isMap, isNode, isScalar, isSeq, Lexer, LineCounter, parseDocument, visit } from 'yaml';
import type { Document as YamlDocument, ErrorCode, Node } from 'yaml';
import { InputError, messageOf } from '../errors.ts';
import type { Path } from './shapes.ts';

export const MAX_DOCUMENT_BYTES = 2 ** 20;
const MAX_DEPTH = 32;
const MAX_ALIASES = 10_000;
const MAX_VALUES = 200_000;
const PLAINER: Partial<Record<ErrorCode, string>> = {
  RESOURCE_EXHAUSTION: `nested more than ${MAX_DEPTH} deep`,
  MULTIPLE_DOCS: 'a second document starts here; keep one',
  MULTILINE_IMPLICIT_KEY:
    'expected "key: value", with a plain space after the colon; a comment starts with #',
};

/** Parsed YAML or JSON that remembers where its values stood. */
export interface Document {
  readonly value: unknown;
  /** The line of the key at `path`, or of the nearest one above it. */
  lineOf(path: Path): number;
  /** A scalar as it was written: `007`, not 7. */
  textOf(path: Path): string | undefined;
}

/** The parser recurses, and is slow on deep brackets, so these are counted before it starts. */
function bracketDepth(text: string): number {
  let [depth, deepest] = [0, 0];
  for (const token of new Lexer().lex(text)) {
    if (token === '[' || token === '{') deepest = Math.max(deepest, ++depth);
    if (token === ']' || token === '}') depth--;
    if (deepest > MAX_DEPTH) break;
  }
  return deepest;
}

/** Writes aliases out within the limits, which also stops one that contains itself. */
function expand(document: YamlDocument, refuse: (node: unknown, why: string) => never): unknown {
  const anchors = new Map<string, Node>();
  const targets = new Map<unknown, Node>();
  visit(document, {
    Node(_, node, ancestors) {
      if (ancestors.length > 4 * MAX_DEPTH) refuse(node, `nested more than ${MAX_DEPTH} deep`);
      if (isAlias(node)) {
        targets.set(node, anchors.get(node.source) ?? refuse(node, `no anchor is named ${node.source}`));
        if (targets.size > MAX_ALIASES) refuse(node, `more than ${MAX_ALIASES} aliases`);
      } else if (node.anchor) anchors.set(node.anchor, node);
    },
  });
  let values = 0;
  const valueOf = (written: unknown, depth: number): unknown => {
    const node = targets.get(written) ?? written;
    if (depth > MAX_DEPTH) refuse(written, `nested more than ${MAX_DEPTH} deep`);
    if (++values > MAX_VALUES) refuse(written, `more than ${MAX_VALUES} values, with aliases written out`);
    if (isSeq(node)) return node.items.map((item) => valueOf(item, depth + 1));
    if (!isMap(node)) return isScalar(node) ? node.value : null;
    const own = new Map<string, unknown>();
    let merged: [string, unknown][] = [];
    for (const { key, value } of node.items) {
      const name = isScalar(key) ? (key.source ?? '') : refuse(key, 'a key must be plain text');
      if (own.has(name)) refuse(key, `${name}: this key is given twice`);
      if (name === '__proto__') refuse(key, `${name}: this cannot be a key`);
      const item = valueOf(value, depth + 1);
      if (name !== '<<') own.set(name, item);
      else {
        merged = [item]
          .flat()
          .reverse()
          .flatMap((source: unknown) =>
            typeof source === 'object' && source
              ? Object.entries(source)
              : refuse(key, '<< takes keys with values'),
          );
      }
    }
    return Object.fromEntries([...merged, ...own]);
  };
  return valueOf(document.contents, 0);
}

/** Reads YAML, of which JSON is a part. Messages start with `name` and the line. */
export function readDocument(text: string, name: string): Document {
  if (bracketDepth(text) > MAX_DEPTH) throw new InputError(`${name}: nested more than ${MAX_DEPTH} deep`);
  const lineCounter = new LineCounter();
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const lineOfNode = (node: unknown): number => lineAt(isNode(node) ? node.range?.[0] : 0);
  const refuse = (line: number, why: string): never => {
    throw new InputError(`${name}:${line}: ${why}`);
  };
  let document: YamlDocument;
  try {
    // The library's own test for repeated keys takes quadratic time.
    const options = { schema: 'core', resolveKnownTags: false, uniqueKeys: false, prettyErrors: false };
    document = parseDocument(text, { ...options, lineCounter });
  } catch (error) {
    throw new InputError(`${name}: cannot be read as YAML or JSON: ${messageOf(error)}`);
  }
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) refuse(lineAt(fault.pos[0]), PLAINER[fault.code] ?? fault.message.slice(0, 200));

  const find = (path: Path): { place: unknown; node: unknown } => {
    let node: unknown = document.contents;
    let place = node;
    for (const step of path) {
      if (isAlias(node)) node = node.resolve(document);
      const pair = isMap(node)
        ? node.items.find(({ key }) => isScalar(key) && key.source === String(step))
        : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      place = pair?.key ?? node ?? place;
    }
    return { place, node };
  };
  return {
    value: expand(document, (node, why) => refuse(lineOfNode(node), why)),
    lineOf: (path) => lineOfNode(find(path).place),
    textOf(path) {
      const { node } = find(path);
      return isScalar(node) ? node.source : undefined;
    },
  };
}
