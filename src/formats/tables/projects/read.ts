import { type Draft, NOT_FOUND, placeOf } from '../../draft/draft.js';
import type { DraftProject } from '../../draft/projects.js';
import { quoted } from '../../report.js';
import { requireValues } from '../readers/elements.js';
import type { Table, TableRow } from '../table.js';
import { areCounted, readYear } from '../values/years.js';
import { type Action, meaningOf } from './actions.js';
import { declareBus, settleNewBuses } from './buses.js';
import { ProjectCosts } from './costs.js';
import { listProjects, namesIn } from './names.js';
import { checkUnknownColumns } from './unknown-columns.js';
import { WorkReader } from './works.js';

interface ProjectRow {
  row: TableRow;
  project: DraftProject;
  action?: Action;
}

/** Reads the projects tables. Rows of one name are built together, and replace a stored project of that name. */
export class ProjectReader {
  private readonly rows: ProjectRow[] = [];
  /** The positions of projects by their other names. Null where several share one. */
  private readonly aliases = new Map<string, number | null>();
  private readonly newBuses = new Map<number, DraftProject>();

  constructor(private readonly draft: Draft) {}

  read(table: Table, rows: TableRow[]): void {
    const { draft } = this;
    if (!table.headings.has('projectName') && !table.requireColumns('project')) return;
    const listed = listProjects(table, rows, draft).map(({ key, alias, rows: own }) => {
      const project = this.open(key, alias, own[0]);
      return { project, own: own.map((row): ProjectRow => ({ row, project, action: this.actionOf(row) })) };
    });
    const all = listed.flatMap(({ own }) => own);
    const routes = rows.filter(({ values }) => ['corridor', 'fromBus', 'xPu'].every((field) => field in values));
    const reserved = new Set(routes.map(({ values }) => String(values.corridor)));
    const [works, costs] = [new WorkReader(table, draft, reserved), new ProjectCosts(table, draft)];

    // Any row may refer to a bus or a route that a later one brings.
    const stageOf = ({ action, row }: ProjectRow): number =>
      action === 'bus' ? 0 : (action === 'add' || action === 'loop-in') && row.values.xPu !== undefined ? 1 : 2;
    for (const { row, project, action } of all.toSorted((a, b) => stageOf(a) - stageOf(b))) {
      const bus = action === 'bus' ? declareBus(table, row, works.places, draft) : undefined;
      if (bus !== undefined) this.newBuses.set(bus, project);
      const step = action === 'loop-in' ? (row.values.xPu === undefined ? 'retire' : 'add') : action;
      const work = step && step !== 'bus' ? works.read(row, step) : undefined;
      if (work) project.works.push({ work, origin: row.origin });
      // Where the corridor is unknown, so is its length.
      const lengthKm = work && 'corridor' in work ? draft.corridors.list[work.corridor].lengthKm : undefined;
      costs.add(project, row, work || step === 'bus' ? lengthKm : 1);
    }
    for (const { project, own } of listed) {
      project.works.sort((a, b) => a.origin.row! - b.origin.row!);
      costs.check(
        project,
        own.map(({ row }) => row),
      );
      this.checkWhole(project, own);
    }
    for (const one of all) this.rows.push(one);
    checkUnknownColumns(table, all, (name) => draft.projects.list[this.positionOf(name) ?? NOT_FOUND], draft.report);
  }

  /** Reads the rules, which may name the projects of any table. */
  finish(): void {
    const { projects, scenarios, report } = this.draft;
    const isCounted = areCounted(scenarios);
    for (const { row, project } of this.rows) {
      const { earliestYear, group } = row.values;
      const year =
        earliestYear === undefined
          ? undefined
          : readYear(`${earliestYear}`, placeOf(row, 'earliestYear'), report, isCounted ?? false);
      if (year !== undefined && (project.earliestYear ?? year) !== year) {
        const message = 'The rows of these projects give several years, and the latest counts for all';
        report.warn(placeOf(row, 'earliestYear'), message, project.key);
      }
      if (year !== undefined) project.earliestYear = Math.max(year, project.earliestYear ?? year);
      const groups = String(group ?? '').split(';');
      project.groups = [...new Set([...project.groups, ...groups.flatMap((one) => one.trim() || [])])];
      project.requires = [...new Set([...project.requires, ...this.named(row, 'requires')])];
      for (const rival of this.named(row, 'excludes').map((position) => projects.list[position])) {
        const pair = [project.key, rival.key].sort().join(' or ').replaceAll(';', ',').slice(0, 200);
        for (const one of [project, rival]) if (!one.groups.includes(pair)) one.groups.push(pair);
      }
    }
    this.warnOfLoneGroups();
    settleNewBuses(this.newBuses, this.draft);
  }

  private open(key: string, alias: string | undefined, { origin }: TableRow): DraftProject {
    const { projects, report } = this.draft;
    const project: DraftProject = { key, origin, works: [], costs: [], requires: [], groups: [], earliestYear: null };
    const stored = projects.get(key)?.origin.file === undefined ? projects.positions.get(key) : undefined;
    if (stored !== undefined) {
      projects.list[stored] = project;
      report.warn(origin, 'These projects replace stored ones of the same name', key);
    }
    const position = stored ?? projects.add(project);
    if (alias !== undefined) this.aliases.set(alias, this.aliases.has(alias) ? null : position);
    return project;
  }

  private actionOf(row: TableRow): Action | undefined {
    const { report } = this.draft;
    if (!requireValues('projects', row, ['action'], report)) return undefined;
    const text = String(row.values.action);
    const meaning = meaningOf(text);
    if ('doubt' in meaning)
      return void report.problem(placeOf(row, 'action'), `Unknown action ${quoted(text)}. ${meaning.doubt}`);
    if (meaning.needsCount && row.values.count === undefined)
      report.problem(placeOf(row, 'action'), `${quoted(text)} may be several circuits. Give their number as count.`);
    return meaning.action;
  }

  private checkWhole({ key, works, origin }: DraftProject, rows: ProjectRow[]): void {
    const { report } = this.draft;
    if (rows.every(({ action }) => action === 'bus'))
      report.problem(origin, `Project ${quoted(key)} has only a bus. Give its circuits in rows under the same name.`);
    const loop = rows.find(({ action }) => action === 'loop-in');
    const count = (action: string): number => works.filter(({ work }) => work.action === action).length;
    const isRead = works.length === rows.filter(({ action }) => action !== 'bus').length;
    if (loop && isRead && (count('RETIRE') < 1 || count('ADD') < 2)) {
      const message =
        'A loop-in takes three rows under one name: the circuit that is cut, without an impedance, ' +
        'and the two that reach the station, each with its buses and its x_pu.';
      report.problem(placeOf(loop.row, 'action'), message);
    }
  }

  private positionOf(name: string): number | undefined {
    return this.draft.projects.positions.get(name) ?? this.aliases.get(name) ?? undefined;
  }

  /** The positions of the projects that a cell lists. */
  private named(row: TableRow, field: string): number[] {
    const { projects } = this.draft;
    const find = (name: string): number | undefined => this.positionOf(name);
    return namesIn(String(row.values[field] ?? ''), (name) => find(name) !== undefined).flatMap(
      (name) => find(name) ?? (projects.find(name, placeOf(row, field)), []),
    );
  }

  /** A group of one is likely a slip in its name, which would let two alternatives both be built. */
  private warnOfLoneGroups(): void {
    const { projects, report } = this.draft;
    const sizes = new Map<string, number>();
    for (const group of projects.list.flatMap(({ groups }) => groups)) sizes.set(group, (sizes.get(group) ?? 0) + 1);
    for (const project of new Set(this.rows.map((one) => one.project))) {
      for (const group of project.groups.filter((one) => sizes.get(one) === 1))
        report.warn(placeOf(project, 'group'), 'These groups have only one project, so rule nothing out', group);
    }
  }
}
