import { InputError } from '../grid/fault.js';
import { faultsOfMapping } from '../portals/download-datasets.js';
import { type DatasetRequest, type Mapping, mappingOf } from '../portals/request.js';
import type { Context } from '../service/context.js';
import { checkText, refusal } from '../service/input-checks.js';
import type { SavedMapping } from '../store/generated/index.js';

/** `mapping` names a saved one, which gives the fields that are left out. */
export type DatasetInput = DatasetRequest & { mapping?: string | null };

/** The requests in full, as their sources keep them: to change a saved mapping changes no refresh. */
export async function withSavedMappings(
  { database }: Context,
  datasets: readonly DatasetInput[],
): Promise<DatasetRequest[]> {
  return Promise.all(
    datasets.map(async ({ mapping: name, ...request }, index) => {
      if (name == null) return request;
      const saved = await database.prisma.savedMapping.findUnique({ where: { name } });
      if (!saved) throw refusal(`There is no saved mapping "${name}".`, 'datasets', String(index), 'mapping');
      return { ...request, ...(saved.mapping as Mapping), ...mappingOf(request) };
    }),
  );
}

/** It replaces any of the same name. */
export async function saveMapping({ database }: Context, name: string, given: Mapping): Promise<SavedMapping> {
  checkText(name, 'name');
  const faults = faultsOfMapping(given);
  if (faults.length > 0) throw new InputError(faults);
  const fields = { mapping: JSON.parse(JSON.stringify(mappingOf(given))), savedAt: new Date() };
  return database.prisma.savedMapping.upsert({ where: { name }, create: { name, ...fields }, update: fields });
}

export async function deleteMapping({ database }: Context, name: string): Promise<void> {
  const { count } = await database.prisma.savedMapping.deleteMany({ where: { name } });
  if (count === 0) throw refusal(`There is no saved mapping "${name}".`, 'name');
}
