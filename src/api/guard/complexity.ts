import {
  type DocumentNode,
  type FieldNode,
  getArgumentValues,
  getNamedType,
  getNullableType,
  type GraphQLObjectType,
  type GraphQLSchema,
  isListType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from 'graphql';
import { ELEMENT_PAGES, RECORD_PAGES } from '../paging.js';

export interface Complexity {
  depth: number;
  /** About the number of values in the answer if every page is full, plus the weight of the work behind them. */
  cost: number;
}

const STATEMENT = 100;
const HEAVY = 1000;

/** The weight of the fields that analyse a history or solve a network. A page or a mutation is weighed by its kind. */
const WEIGHTS: Partial<Record<string, number>> = {
  'Query.runStatistics': HEAVY,
  'Query.whatIf': HEAVY,
  'Query.datasetPreview': 100 * HEAVY,
  'Approval.lastCheck': STATEMENT,
  'Study.statistics': HEAVY,
  'Study.buildFrequencies': HEAVY,
  'Network.buildFrequencies': HEAVY,
  'Network.difference': 5 * HEAVY,
  'Scenario.buildFrequencies': HEAVY,
  'Scenario.best': STATEMENT,
  'Problem.best': STATEMENT,
  'Problem.statistics': HEAVY,
  'Problem.buildFrequencies': HEAVY,
  'BuildFrequencies.shunts': HEAVY,
  'Run.convergence': HEAVY,
  'Run.paretoFront': HEAVY,
  'Run.alternatives': HEAVY,
  'Run.buildFrequencies': HEAVY,
  'Run.warnings': 5 * HEAVY,
  'Run.suggestedWaivers': HEAVY,
  'Solution.assessment': HEAVY,
  'Solution.flows': HEAVY,
  'Solution.justifications': 10 * HEAVY,
  'Assessment.reasons': 5 * HEAVY,
  'Assessment.warnings': 5 * HEAVY,
  'Assessment.flows': HEAVY,
  'Assessment.justifications': 10 * HEAVY,
  'Assessment.operation': HEAVY,
  'Assessment.benefits': 10 * HEAVY,
  'Case.flows': HEAVY,
};

const RECORD_CONNECTION = /^(Network|Scenario|Series|Study|Problem|Run|Solution|Case)Connection$/;

/** The length taken for a list whose arguments set none. */
const USUAL_LENGTH = 10;

/** Measures a valid operation. Each alias and each use of a fragment counts, and so do sizes given as variables. */
export function measureComplexity(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  variables: Record<string, unknown>,
): Complexity {
  const fragments = new Map(
    document.definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
  );
  // Without this, fragments that each spread the next twice would take exponential time to measure.
  const measured = new Map<string, Complexity>();

  /** `length` is that of the lists directly within the selection, where the field above has set it. */
  function ofSelection(type: GraphQLObjectType, { selections }: SelectionSetNode, length?: number): Complexity {
    const total = { depth: 0, cost: 0 };
    for (const selection of selections) {
      let part: Complexity;
      if (selection.kind === Kind.FIELD) part = ofField(type, selection, length);
      else if (selection.kind === Kind.INLINE_FRAGMENT) part = ofSelection(type, selection.selectionSet, length);
      else {
        const key = `${selection.name.value} ${length}`;
        part = measured.get(key) ?? ofSelection(type, fragments.get(selection.name.value)!.selectionSet, length);
        measured.set(key, part);
      }
      total.depth = Math.max(total.depth, part.depth);
      total.cost += part.cost;
    }
    return total;
  }

  function ofField(parent: GraphQLObjectType, node: FieldNode, length?: number): Complexity {
    const name = node.name.value;
    // Validation bounds the depth of introspection, and the size of the schema bounds its answer.
    if (name.startsWith('__')) return { depth: 1, cost: name === '__typename' ? 1 : 10 * HEAVY };
    const field = parent.getFields()[name];
    const type = getNamedType(field.type);
    const ownWeight = WEIGHTS[`${parent.name}.${name}`] ?? 0;
    if (!isObjectType(type) || !node.selectionSet) return { depth: 1, cost: ownWeight + 1 };

    const { first, last, maxPoints } = getArgumentValues(field, node, variables) as Partial<
      Record<string, number | null>
    >;
    const paged = type.name.endsWith('Connection');
    const sizes = RECORD_CONNECTION.test(type.name) ? RECORD_PAGES : ELEMENT_PAGES;
    const sampled = field.args.some((argument) => argument.name === 'maxPoints');
    const asked = first ?? last ?? maxPoints ?? (paged || sampled ? sizes.usual : undefined);
    const size = asked === undefined ? undefined : Math.max(1, Math.min(asked, sizes.most));

    const listed = isListType(getNullableType(field.type));
    const inner = ofSelection(type, node.selectionSet, listed ? undefined : size);
    const weight = parent === schema.getMutationType() ? HEAVY : paged ? STATEMENT : ownWeight;
    const times = listed ? (size ?? length ?? USUAL_LENGTH) : 1;
    return { depth: inner.depth + 1, cost: weight + times * (1 + inner.cost) };
  }

  return ofSelection(schema.getRootType(operation.operation)!, operation.selectionSet);
}
