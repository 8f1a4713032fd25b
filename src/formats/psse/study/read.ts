import type { Draft } from '../../draft/draft.js';
import type { StudyFile } from '../../files/open.js';
import { ContingencyFiles } from './contingencies.js';
import { EquipmentIndex } from './equipment.js';
import { MonitoredFiles } from './monitored.js';
import { StatementFile } from './statements.js';
import { Subsystems } from './subsystems.js';

/** Applies PSS/E's .sub, .con and .mon files to a network that is complete, with its candidates. */
export function readStudyFiles(files: readonly StudyFile[], draft: Draft): void {
  const { report } = draft;
  const [sub, con, mon] = ['sub', 'con', 'mon'].map((wanted) =>
    files.filter(({ format }) => format === wanted).map(({ file, text }) => new StatementFile(file, text, report)),
  );
  if (sub.length + con.length + mon.length === 0) return;
  const equipment = new EquipmentIndex(draft);
  const subsystems = new Subsystems(equipment);
  for (const file of sub) subsystems.read(file);
  if (con.length + mon.length === 0) {
    report.warn({ file: sub[0].file }, 'Subsystems have no effect without a .con or .mon file, and are not stored.');
  }

  const contingencies = new ContingencyFiles(equipment, subsystems);
  for (const file of con) contingencies.read(file);
  contingencies.finish();

  const monitored = new MonitoredFiles(equipment, subsystems);
  for (const file of mon) monitored.read(file);
  if (mon.length > 0 && !report.failed) monitored.finish(mon[0].file);
}
