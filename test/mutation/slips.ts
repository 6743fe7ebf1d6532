/** The one-line slips that Stryker does not make. */
import ts from 'typescript';
import type { Edit } from './mutant.ts';

type Slip = (node: ts.Node, checker: ts.TypeChecker) => Edit[];

const { SyntaxKind } = ts;
const ACTION_LISTS = ['actions', 'entry', 'exit'];
/** Stryker puts a constant in the place of an operand that has one of these. */
const BOOLEAN_OPERATORS = ['==', '===', '!=', '!==', '<', '<=', '>', '>=', '&&', '||'];

const edit = (kind: string, node: ts.Node, replacement: string): Edit => ({
  kind,
  start: node.getStart(),
  end: node.end,
  replacement,
});

/** Takes an element out of a list, with its comma. */
function omit(kind: string, node: ts.Node): Edit {
  const comma = node.getSourceFile().text[node.end] === ',' ? 1 : 0;
  return { ...edit(kind, node, ''), end: node.end + comma };
}

const isField = (node: ts.Node, names: readonly string[]): node is ts.PropertyAssignment =>
  ts.isPropertyAssignment(node) && names.includes(node.name.getText());

const deletedStatement: Slip = (node) => {
  const isJump = ts.isBreakOrContinueStatement(node) || (ts.isReturnStatement(node) && !node.expression);
  if (!ts.isExpressionStatement(node) && !isJump) return [];
  // Stryker empties a block, and makes a condition false.
  const { parent } = node;
  if (ts.isBlock(parent) ? parent.statements.length === 1 : ts.isIfStatement(parent) && !parent.elseStatement)
    return [];
  return [edit('DeletedStatement', node, ';')];
};

const omittedAction: Slip = (node) => {
  if (isField(node, ACTION_LISTS) && ts.isStringLiteral(node.initializer))
    return [omit('OmittedAction', node)];
  if (!ts.isArrayLiteralExpression(node) || node.elements.length < 2) return [];
  // A list that several transitions share is a constant, which they spread or name.
  const holder = ts.isAsExpression(node.parent) ? node.parent.parent : node.parent;
  const isShared =
    ts.isVariableDeclaration(holder) &&
    new RegExp(`\\b(${ACTION_LISTS.join('|')}): (\\[[^\\]]*\\.\\.\\.)?${holder.name.getText()}\\b`).test(
      node.getSourceFile().text,
    );
  return isShared || isField(holder, ACTION_LISTS)
    ? node.elements.map((element) => omit('OmittedAction', element))
    : [];
};

const omittedGuard: Slip = (node) => (isField(node, ['guard']) ? [omit('OmittedGuard', node)] : []);

const droppedClause: Slip = (node) => {
  if (ts.isCallExpression(node) && ['and', 'or'].includes(node.expression.getText())) {
    const [list] = node.arguments;
    return list && ts.isArrayLiteralExpression(list)
      ? list.elements.map((element) => omit('DroppedClause', element))
      : [];
  }
  if (!ts.isBinaryExpression(node)) return [];
  const { kind } = node.operatorToken;
  if (kind !== SyntaxKind.AmpersandAmpersandToken && kind !== SyntaxKind.BarBarToken) return [];
  const isLeftToStryker = (operand: ts.Node) =>
    ts.isBinaryExpression(operand) && BOOLEAN_OPERATORS.includes(operand.operatorToken.getText());
  return [
    ...(isLeftToStryker(node.left) ? [] : [edit('DroppedClause', node, node.right.getText())]),
    ...(isLeftToStryker(node.right) ? [] : [edit('DroppedClause', node, node.left.getText())]),
  ];
};

/** Only neighbours of one type, since the compiler would catch the others. */
const swappedArguments: Slip = (node, checker) => {
  if (!ts.isCallExpression(node) || /^(Math\.(min|max)|Object\.is)$/.test(node.expression.getText()))
    return [];
  const typeOf = (argument: ts.Node) => checker.getBaseTypeOfLiteralType(checker.getTypeAtLocation(argument));
  const isPlain = (argument: ts.Node) =>
    !ts.isSpreadElement(argument) && !ts.isFunctionLike(argument) && !ts.isObjectLiteralExpression(argument);
  return node.arguments.slice(1).flatMap((second, index) => {
    const first = node.arguments[index]!;
    if (!isPlain(first) || !isPlain(second) || typeOf(first) !== typeOf(second)) return [];
    return [
      { ...edit('SwappedArguments', first, `${second.getText()}, ${first.getText()}`), end: second.end },
    ];
  });
};

const changedConstant: Slip = (node) => {
  if (!ts.isNumericLiteral(node) || ts.isLiteralTypeNode(node.parent)) return [];
  const value = Number(node.text);
  // One more is a slip in a count, and no change to speak of in a duration or a share.
  const changed = value === 1 ? 0 : Number.isInteger(value) && value < 10 ? value + 1 : value * 2;
  return [edit('ChangedConstant', node, String(changed))];
};

const SLIPS = [
  deletedStatement,
  omittedAction,
  omittedGuard,
  droppedClause,
  swappedArguments,
  changedConstant,
];

export function slipEdits(file: ts.SourceFile, checker: ts.TypeChecker): Edit[] {
  const edits: Edit[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isTypeNode(node)) return;
    edits.push(...SLIPS.flatMap((slip) => slip(node, checker)));
    node.forEachChild(visit);
  };
  visit(file);
  return edits;
}
