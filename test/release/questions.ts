import { getNamedType, type GraphQLObjectType, type GraphQLSchema, isLeafType } from 'graphql';

/** The queries to record, which ask for every plain field that the release's schema gives each type. */
export function questionsFor(schema: GraphQLSchema, runIds: string[]) {
  // How many iterations a solve takes is no part of its answer.
  const all = (type: string) =>
    Object.values((schema.getType(type) as GraphQLObjectType).getFields())
      .filter((field) => isLeafType(getNamedType(field.type)) && field.args.length === 0 && field.name !== 'iterations')
      .map(({ name }) => name)
      .join(' ');
  const list = (field: string, fields: string, more = '') =>
    `${field}(first: 200 ${more}) { totalCount nodes { ${fields} } }`;
  const plan = 'cost circuits { corridor { key } added cost } shunts { bus { key } added cost }';
  const where = 'scenario { id } outage { key }';
  const flows = `${all('Flows')} ${where} ${list('buses', `bus { key } ${all('BusFlow')}`)}
    ${list('generators', `generator { key } ${all('GeneratorFlow')}`)}
    ${list('corridors', `corridor { key } ${all('CorridorFlow')}`)}`;
  const assessment = `${all('Assessment')} ${list('cases', `${where} ${all('Case')}`)} bindingCase { ${where} }
    overloads { corridor { key } ${where} ${all('Overload')} } busViolations { bus { key } ${where} ${all('BusViolation')} }`;
  const ofRuns = (name: string, fields: string) =>
    runIds.map((id) => [`${name} of run ${id}`, `{ run(id: ${id}) { ${fields} } }`]);

  const stored = [
    ['viewer', '{ viewer { name role } }'],
    [
      'networks',
      `{ networks(first: 5) { nodes { ${all('Network')} parent { id } sources { ${all('Source')} }
        candidateRule { ${all('CandidateRule')} } ${list('warnings', all('ImportWarning'))} ${list('buses', all('Bus'))}
        ${list('generators', `${all('Generator')} bus { key }`)}
        ${list('corridors', `${all('Corridor')} fromBus { key } toBus { key }`)} } } }`,
    ],
    [
      'scenarios',
      `{ networks(first: 5) { nodes { scenarios(first: 10) { nodes {
        ${all('Scenario')} parent { id } areas { ${all('AreaScale')} } best { id }
        ${list('buses', `bus { key } ${all('BusOverride')}`)}
        ${list('generators', `generator { key } ${all('GeneratorOverride')}`)}
        ${list('corridors', `corridor { key } ${all('CorridorOverride')}`)} } } } } }`,
    ],
    ['studies', `{ studies { nodes { ${all('Study')} runCounts { ${all('RunCounts')} } runs { nodes { id } } } } }`],
    [
      'statistics',
      `{ runStatistics { ${all('RunStatistics')} scenarios { id } cost { ${all('Spread')} } overloadMva { ${all('Spread')} } } }`,
    ],
    ...['orderBy: BEST', 'orderBy: COST', 'filter: { label: "peak" }', 'filter: { security: N_MINUS_1 }'].map((how) => [
      `runs, ${how}`,
      `{ runs(${how}) { nodes { id } } }`,
    ]),
    ...ofRuns(
      'fields',
      `${all('Run')} settings { ${all('RunSettings')} } scenarios { id } study { id } startFrom { ${plan} }
        best { ${all('Solution')} ${plan} lineage { nodes { sequence } } }
        ${list('dispatch', 'scenario { id } generator { key } pgMw')}`,
    ),
    ...ofRuns(
      'history',
      `${list('solutions', `${all('Solution')} parent { sequence }`, 'orderBy: BEST')}
        convergence { improvements { sequence } restarts { sequence } } paretoFront { sequence }
        alternatives(withinPercent: 50) { sequence }
        buildFrequencies(withinPercent: 50) { plans corridors { corridor { key } ${all('CorridorFrequency')} } }`,
    ),
  ];
  const solved = [
    ...ofRuns('assessment', `best { assessment { ${assessment} } }`),
    ...ofRuns('flows', `best { flows { ${flows} } }`),
    ...ofRuns(
      'justifications',
      `best { justifications { corridor { key } bus { key } ${all('Justification')} without { ${all('Assessment')} } } }`,
    ),
    [
      'what-if',
      `{ whatIf(input: { scenarioIds: [1], settings: { simulator: "dc", security: N_MINUS_1 },
          plan: { circuits: [{ key: "2-6", added: 3 }, { key: "4-6", added: 1 }] } }) {
        assessment { ${assessment} flows(outage: "2-6") { ${flows} } } } }`,
    ],
  ];
  return [stored, solved].flatMap((questions) =>
    questions.map(([name, query]) => ({ name, query, solved: questions === solved })),
  );
}
