// Rules on what may change, and where.
const CHANGING_METHODS =
  /^(add|clear|copyWithin|delete|fill|pop|push|reverse|set|shift|sort|splice|unshift|write.*)$/;

const QUESTION = /^(is|has|can|may|should|would|needs|wants)[A-Z]/;

/** Whether this use of a variable changes what it holds. A pattern's `lastIndex` is set before each use. */
function changes(identifier) {
  let node = identifier;
  while (node.parent.type === 'MemberExpression' && node.parent.object === node) node = node.parent;
  const { parent } = node;
  if (node === identifier || node.property.name === 'lastIndex') return false;
  if (parent.type === 'CallExpression')
    return parent.callee === node && CHANGING_METHODS.test(node.property.name);
  return (
    parent.type === 'UpdateExpression' ||
    parent.operator === 'delete' ||
    (parent.type === 'AssignmentExpression' && parent.left === node)
  );
}

export const noModuleState = {
  create: (context) => ({
    Program(program) {
      const complain = (node) =>
        context.report({ node, message: 'The engine keeps no state in a module. Pass it in.' });
      const scope = context.sourceCode.scopeManager.acquire(program, true);
      for (const {
        defs: [definition],
        references,
      } of scope.variables) {
        if (definition?.type === 'Variable' && definition.parent.kind !== 'const') complain(definition.node);
        for (const { identifier, from } of references)
          if (from.variableScope !== scope && changes(identifier)) complain(identifier);
      }
    },
    'PropertyDefinition[static=true], Program > VariableDeclaration NewExpression[callee.name=/^(Weak|BufferPool|Scratch|Pacer)/]'(
      node,
    ) {
      context.report({ node, message: 'The engine keeps no state in a module or a class. Pass it in.' });
    },
  }),
};

/** A function that is named as a question must not change its object, its arguments or anything around it. */
export const questionChangesNothing = {
  create(context) {
    const check = (node, target) => {
      const question = context.sourceCode.getAncestors(node).findLast((each) => QUESTION.test(nameOf(each)));
      let base = target;
      while (base.type === 'MemberExpression' || base.type === 'ChainExpression')
        base = base.object ?? base.expression;
      if (!question || target.property?.name === 'lastIndex') return;
      const isOutside =
        base.type === 'ThisExpression' || (base.type === 'Identifier' && !isLocal(base, question, context));
      if (isOutside)
        context.report({
          node,
          message: `${nameOf(question)} is named as a question, but changes something.`,
        });
    };
    return {
      // What ??= remembers changes no later answer.
      'AssignmentExpression[operator!="??="]': (node) => check(node, node.left),
      UpdateExpression: (node) => check(node, node.argument),
      'CallExpression > MemberExpression.callee'(node) {
        if (CHANGING_METHODS.test(node.property.name)) check(node, node.object);
      },
    };
  },
};

function nameOf(node) {
  if (!/Function/.test(node.type)) return '';
  return node.id?.name ?? node.parent.key?.name ?? node.parent.id?.name ?? '';
}

function isLocal(identifier, question, context) {
  let scope = context.sourceCode.getScope(identifier);
  while (scope && !scope.set.has(identifier.name)) scope = scope.upper;
  const definition = scope?.set.get(identifier.name).defs[0];
  if (
    !definition ||
    definition.name.range[0] < question.range[0] ||
    definition.name.range[1] > question.range[1]
  )
    return false;
  // A parameter may be given another value, but what it holds is the caller's.
  return definition.type !== 'Parameter' || identifier.parent.type !== 'MemberExpression';
}
