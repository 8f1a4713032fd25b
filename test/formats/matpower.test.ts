import { expect, test } from 'vitest';
import { branch, BRANCHES, BUSES, matpower } from './samples.js';
import { problems, read, refusal, warningsOf } from './support.js';

const demands = async (after: string) => (await read(matpower({ after }))).network.buses.map(({ pdMw }) => pdMw);

test("MATLAB's ways of writing a table are all read", async () => {
  const text = `% a comment before the function
function c = sample()
c = struct();
%{
c.baseMVA = 1;
%}
c.version = '2'; c.baseMVA = 2e2/2
c.bus = [ % the first row follows
  1, 3, 0, 0, 0, 0, 1, 1, 0, 460/sqrt(4), 1, 1.1, .9
% 9 9 9
  2 1 6e1 ... the demand; in MW
     +20 0 0 1 1. 0 230 1 1.1 0.9;;  3 1 50 - 10 1D1 0 0 2 1 0 230 1 1.1 0.9 ];
c.gen = [1 100 0 Inf -Inf 1.02 100 1 250 0];
c.branch = [${BRANCHES}];
c.bus_name = { 'O''Hare 100% ]'; "B;2"
  'Zürich  ' };
end`;
  const { network } = await read({ 'case.m': text });
  const expected = (await read(matpower())).network;
  ["O'Hare 100% ]", 'B;2', 'Zürich'].forEach((name, bus) => (expected.buses[bus].name = name));
  Object.assign(expected.generators[0], { qminMvar: null, qmaxMvar: null });
  expect(network).toEqual(expected);
});

test('version 1 of the format is read', async () => {
  const text = matpower()['case.m'].replace('mpc =', '[baseMVA, bus, gen, branch] =').replaceAll('mpc.', '');
  expect((await read({ 'case.m': text })).network).toEqual((await read(matpower())).network);
});

test('ohms, kVA and a power factor are converted as the statements say, then brought to 100 MVA', async () => {
  const after = `
[~, ~, ~, ~, ~, ~, P, Q, GS, BS, AREA, VM, ...
   VA, KV] = idx_bus;
[F, T, R, X] = idx_brch;
ohms = (mpc.bus(1, KV) * 1e3)^2 / (mpc.baseMVA * 1e6);
mpc.branch(:, [R X]) = mpc.branch(:, [R X]) / ohms;
mpc.bus(:, [P, Q]) = mpc.bus(:, [P, Q]) / 1e3;
factor = 0.8;
mpc.bus(:, Q) = mpc.bus(:, P) * sin(acos(factor));
mpc.bus(:, P) = mpc.bus(:, P) * factor;`;
  const { network } = await read(matpower({ baseMva: '50/3', branch: branch(1, 2, 52.9), after }));
  expect(network.corridors[0].xPu).toBeCloseTo(0.1, 12);
  expect(network.buses[1]).toMatchObject({ pdMw: expect.closeTo(0.048, 12), qdMvar: expect.closeTo(0.036, 12) });
});

test.each([
  ['define_constants; mpc.bus(end, PD) = -2^2;', [0, 60, -4]],
  ["mpc.bus(2:3, 3) = [1 -2]';", [0, 1, -2]],
  ['k = find(mpc.bus(:, 3) > 50 & mpc.bus(:, 7) == 1); mpc.bus(k, 3) = 5;', [0, 5, 40]],
  ['mpc.bus(mpc.bus(:, 7) ~= 1, 3) = 7;', [0, 60, 7]],
  ['old = mpc.bus; mpc.bus(:, 3) = 0; mpc.bus(:, 3) = old(:, 3) .* old(:, 7);', [0, 60, 80]],
  ['mpc.bus = [mpc.bus; 4 1 9 0 0 0 1 1 0 230 1 1.1 0.9];', [0, 60, 40, 9]],
  ['mpc.bus(3, :) = []; mpc.branch(3, :) = [];', [0, 60]],
  ["off = 0;\nif off\n  for k = 1:2, disp('end'); end\nelse\n  mpc.bus(1, 3) = 1;\nend", [1, 60, 40]],
  ['if 1, mpc.bus(1, 3) = 1; else, mpc.bus(1, 3) = 2; end', [1, 60, 40]],
  ['return;\nmpc.bus(1, 3) = 1;', [0, 60, 40]],
])('%j is applied', async (statement, expected) => {
  expect(await demands(statement)).toEqual(expected);
});

test.each([
  ["system('touch marker');", /"system" is neither/],
  ['mpc = scale_load(2, mpc);', /"scale_load" is neither/],
  ["mpc.note = eval('1');", /"eval" is neither/],
  ['mpc.bus(:, PD) = 0;', /"PD" is neither/],
  ['for k = 1:3, mpc.bus(k, 3) = 0; end', /"for" is neither/],
  ['mpc.bus(9, 3) = 1;', /subscript 9 is outside 1 to 3/],
  ['mpc.bus(:, 3) = [1 2];', /differ in size/],
  ["x = mpc.bus * mpc.bus';", /matrix algebra/],
  ['x = 1:1e12;', /more cells than the limit/],
  [`x = [1 1]; ${'x = [x x];'.repeat(60)}`, /more cells than the limit/],
  [`x = ${'('.repeat(5000)}1`, /nested too deeply/],
])('%j is refused with its line', async (after, cause) => {
  const { faults } = await refusal(matpower({ after }));
  expect(faults).toMatchObject([{ file: 'case.m', row: 16, message: expect.stringMatching(cause) }]);
});

test('every problem is reported at once, with its line and column', async () => {
  const files = matpower({
    bus: `${BUSES.replace('60 20', '6O 1.2.3').replace('2 1 0 230 1 1.1 0.9', '2 1 0 230 1 0.9 1.1')}\n1 1 0 0 0 0 1 1 0 230 1 1.1 0.9;`,
    gen: '8 100 0 -5 5 1 100 1 250 0;',
    branch: `${BRANCHES}\n1 3 0 0.1;\n${branch(3, 3, NaN)}`,
  });
  expect(await problems(files)).toEqual([
    'case.m, line 5, column PD: "6O" is not a number.',
    'case.m, line 5, column QD: "1.2.3" is not a number.',
    'case.m, line 6, column VMIN: The limits are the wrong way round: VMIN 1.1 is above VMAX 0.9.',
    'case.m, line 7, column BUS_I: Duplicate bus "1": it is also in row 4.',
    'case.m, line 10, column GEN_BUS: Unknown bus "8". Identifiers look like "1".',
    'case.m, line 10, column QMIN: The limits are the wrong way round: QMIN 5 is above QMAX -5.',
    'case.m, line 16: This row of mpc.branch has 4 values, not 13.',
    'case.m, line 17, column BR_X: "NaN" is not a number.',
    'case.m, line 17, column T_BUS: Both ends are at bus "3".',
  ]);
});

test('a file that is cut anywhere before the end of its last table is refused', async () => {
  const text = matpower()['case.m'];
  for (let length = 0; length < text.lastIndexOf(']'); length++) await refusal({ 'case.m': text.slice(0, length) });
  expect(await problems({ 'case.m': text.slice(0, -20) })).toEqual([expect.stringMatching(/line 14.*truncated/)]);
});

test('ne_branch gives candidates, in the order of its column names', async () => {
  const after = `%column_names% construction_cost f_bus t_bus br_x rate_a
mpc.ne_branch = [ 7 1 2 0.2 80; 7 1 2 0.2 80; 9 1 2 0.2 80; 30 1 3 0.3 0 ];`;
  const { network, candidateRule } = await read(matpower({ after }));
  expect(network.corridors).toMatchObject([
    { key: '1-2', circuits: 2, maxAdd: 2, cost: 7 },
    { key: '2-3', circuits: 1, maxAdd: 0 },
    { key: '1-2#2', circuits: 0, maxAdd: 1, cost: 9 },
    { key: '1-3', circuits: 0, maxAdd: 1, cost: 30, ratingMva: null },
  ]);
  expect(candidateRule).toBeNull();
});

test('what is not modelled is a warning', async () => {
  const after = "mpc.dcline = [1 3 1 10];\nmpc.if.map = [1 2; 3];\nmpc.storage = {'a' 1};";
  const warnings = warningsOf(await read(matpower({ branch: BRANCHES.replace('-360', '-30'), after })));
  expect(warnings).toMatch(/line 12, column ANGMIN: Limits on the angle/);
  expect(warnings).toMatch(/line 16: HVDC/);
  expect(warnings).toMatch(/left out: if.map, storage\./);
});
