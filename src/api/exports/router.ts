import express, { type Request, type Router } from 'express';
import { z } from 'zod';
import { EXPORT_FORMATS, WRITERS } from '../../formats/write.js';
import { REPORT_FORMATS, REPORT_WRITERS } from '../../report/write.js';
import type { Context } from '../../service/context.js';
import { runTask } from '../../tasks/pool/pool.js';
import { idOf, solutionKeyOf } from '../inputs.js';
import { createLoaders, type Loaders } from '../loaders.js';
import type { Solution } from '../models.js';
import { Refusal } from '../refusal.js';
import { assessedPlanOf, exportChoiceOf } from '../resolvers/assessed-plan.js';
import { runFilterOf } from '../resolvers/history.js';
import { localsOf } from '../transports/http.js';
import { download, streamRows } from './download.js';
import { runRows } from './runs.js';
import { solutionRows } from './solutions.js';

const EXTENSIONS = EXPORT_FORMATS.map((format) => WRITERS[format].extension);

const text = z.string('must be given once').optional();
const flag = z.stringbool('must be true or false').optional();
const year = z
  .string('must be given once')
  .regex(/^\d{1,4}$/, 'must be a year')
  .transform(Number)
  .optional();

// A misspelt parameter is refused, since to ignore it would export the wrong rows.
const RUN_QUERY = z.strictObject({
  networkId: text,
  scenarioId: text,
  studyId: text,
  label: text,
  feasible: flag,
  problemId: text,
  approved: flag,
});
const SOLUTION_QUERY = z.strictObject({ feasible: flag, converged: flag, improvement: flag });
const FILE_QUERY = z.strictObject({ scenarioId: text, year });

function queryOf<Query extends z.ZodObject>({ query }: Request, shape: Query): z.output<Query> {
  const { data, error } = shape.safeParse(query);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  const known = `This export takes only these parameters: ${Object.keys(shape.shape).join(', ')}.`;
  throw new Refusal('BAD_USER_INPUT', path.length > 0 ? `${path.join('.')} ${message}.` : known);
}

async function requireSolution(id: string, load: Loaders): Promise<Solution> {
  const solution = await load.solution.find(...solutionKeyOf(id));
  if (!solution) throw new Refusal('NOT_FOUND', `There is no solution ${JSON.stringify(id)}.`);
  return solution;
}

/** The downloads below /export. */
export function exportRoutes(context: Context): Router {
  const router = express.Router();
  const { database } = context;

  router.get('/runs.:extension', async (request, response) => {
    const filter = runFilterOf(queryOf(request, RUN_QUERY));
    await streamRows(response, 'runs', request.params.extension, (format) => runRows(database, filter, format));
  });

  router.get('/runs/:id/solutions.:extension', async (request, response) => {
    const { id, extension } = request.params;
    const run = await createLoaders(database).run.find(idOf(id));
    if (!run) throw new Refusal('NOT_FOUND', `There is no run ${JSON.stringify(id)}.`);
    const filter = queryOf(request, SOLUTION_QUERY);
    await streamRows(response, `run-${id}-solutions`, extension, (format) =>
      solutionRows(database, run, filter, format),
    );
  });

  router.get('/solutions/:id/report.:extension', async (request, response) => {
    const format = REPORT_FORMATS.find((one) => REPORT_WRITERS[one].extension === request.params.extension);
    if (!format) throw new Refusal('NOT_FOUND', 'A report comes as .html or .xlsx.');
    const { runId, sequence, plan } = await requireSolution(request.params.id, createLoaders(database));
    const file = await runTask(context, 'reportSolution', { runId, sequence, plan, format }, localsOf(response));
    download(response, file.fileName, file.contentType).end(file.bytes);
  });

  router.get('/solutions/:id.:extension', async (request, response) => {
    const load = createLoaders(database);
    const { id, extension } = request.params;
    const format = EXPORT_FORMATS[EXTENSIONS.indexOf(extension)];
    if (!format) throw new Refusal('NOT_FOUND', `A solution comes as .${EXTENSIONS.join(', .')}.`);
    const solution = await requireSolution(id, load);

    const assessed = await assessedPlanOf(solution, load);
    const choice = await exportChoiceOf(assessed, queryOf(request, FILE_QUERY), load);
    const name = `${(await load.network.get(assessed.networkId)).name} ${id}`;
    const file = await runTask(
      context,
      'exportSolution',
      { assessed, ...choice, format, name, feasible: solution.feasible },
      localsOf(response),
    );
    download(response, file.fileName, file.contentType).end(file.bytes);
  });
  return router;
}
