import express, { type Request, type Response, type Router } from 'express';
import { z } from 'zod';
import { EXPORT_FORMATS, WRITERS } from '../../formats/write.js';
import type { Context } from '../../runs/context.js';
import { runTask } from '../../runs/tasks/pool.js';
import { idOf, solutionKeyOf } from '../inputs.js';
import { Refusal } from '../refusal.js';
import { type RequestContext, requestContext } from '../request.js';
import { runFilterOf, solutionFilterOf } from '../resolvers/history.js';
import { questionOf, scenarioPosition } from '../resolvers/question.js';
import { visitOf } from '../transports/http.js';
import { sendRows } from './rows.js';
import { RUN_COLUMNS, runBatches } from './runs.js';
import { SOLUTION_COLUMNS, solutionBatches } from './solutions.js';

const EXTENSIONS = EXPORT_FORMATS.map((format) => WRITERS[format].extension);

const text = z.string('must be given once').optional();
const flag = z.stringbool('must be true or false').optional();

// A misspelt parameter is refused, since to ignore it would export the wrong rows.
const RUN_QUERY = z.strictObject({ networkId: text, scenarioId: text, studyId: text, label: text, feasible: flag });
const SOLUTION_QUERY = z.strictObject({ feasible: flag, converged: flag, improvement: flag });
const FILE_QUERY = z.strictObject({ scenarioId: text });

function queryOf<Query extends z.ZodObject>({ query }: Request, shape: Query): z.output<Query> {
  const { data, error } = shape.safeParse(query);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  const known = `This export takes only these parameters: ${Object.keys(shape.shape).join(', ')}.`;
  throw new Refusal('BAD_USER_INPUT', path.length > 0 ? `${path.join('.')} ${message}.` : known);
}

/** The downloads below /export. */
export function exportRoutes(context: Context): Router {
  const router = express.Router();
  const contextOf = (response: Response): RequestContext =>
    requestContext(context, visitOf(response).caller, visitOf(response).signal);

  router.get('/runs.:extension', async (request, response) => {
    const asked = contextOf(response);
    const batches = runBatches(runFilterOf(queryOf(request, RUN_QUERY)), asked);
    await sendRows(response, { name: 'runs', ...request.params }, RUN_COLUMNS, batches, asked.signal);
  });

  router.get('/runs/:id/solutions.:extension', async (request, response) => {
    const asked = contextOf(response);
    const { id, extension } = request.params;
    const run = await asked.load.run.find(idOf(id));
    if (!run) throw new Refusal('NOT_FOUND', `There is no run ${JSON.stringify(id)}.`);
    const batches = solutionBatches(run, solutionFilterOf(queryOf(request, SOLUTION_QUERY)), asked);
    await sendRows(response, { name: `run-${id}-solutions`, extension }, SOLUTION_COLUMNS, batches, asked.signal);
  });

  router.get('/solutions/:id.:extension', async (request, response) => {
    const { load, signal } = contextOf(response);
    const { id, extension } = request.params;
    const format = EXPORT_FORMATS[EXTENSIONS.indexOf(extension)];
    if (!format) throw new Refusal('NOT_FOUND', `A solution comes as .${EXTENSIONS.join(', .')}.`);
    const solution = await load.solution.find(...solutionKeyOf(id));
    if (!solution) throw new Refusal('NOT_FOUND', `There is no solution ${JSON.stringify(id)}.`);

    const question = await questionOf(solution, load);
    const scenario = scenarioPosition(question, queryOf(request, FILE_QUERY).scenarioId);
    const name = `${(await load.network.get(question.networkId)).name} ${id}`;
    const file = await runTask(context, 'exportSolution', { question, scenario, format, name }, signal);
    response.attachment(file.fileName).type(file.contentType).end(file.bytes);
  });
  return router;
}
