// Rules against lines that are short but hard to read.

/** For no-restricted-syntax. */
export const CLEVER_SYNTAX = [
  {
    selector: 'ForOfStatement > ConditionalExpression.right > ArrayExpression[elements.length=0]',
    message: 'Write an if around the loop.',
  },
  {
    selector: ':matches(ReturnStatement, ConditionalExpression) > UnaryExpression[operator="void"]',
    message: 'Give the call a line of its own.',
  },
  {
    selector:
      'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]:not(:has(ArrayExpression > SpreadElement))',
    message: 'Declare each variable on its own line.',
  },
  {
    selector:
      ':matches(BinaryExpression, LogicalExpression, CallExpression, MemberExpression, UnaryExpression) > AssignmentExpression',
    message: 'Give the assignment a line of its own.',
  },
];

/** How a comment starts if it leans on the one before it. */
const LEANING_START = /^\W*(The same|Those|That of|Likewise|Ditto|As above|In place of that)\b/;

export const commentStandsAlone = {
  create: (context) => ({
    Program() {
      for (const { value, loc } of context.sourceCode.getAllComments())
        if (LEANING_START.test(value))
          context.report({ loc, message: 'Write a comment that can be read by itself.' });
    },
  }),
};
