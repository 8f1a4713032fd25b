import { ImportError } from '../../formats/report.js';
import { type Fault, InputError } from '../../grid/fault.js';
import type { SimulatorModules } from '../../service/simulators.js';
import type { DatabaseOptions } from '../../store/postgres/database.js';
import { describeError, errorCode } from '../../store/postgres/errors.js';
import { TaskError } from './task-error.js';

/** What a task thread is started with. */
export interface ThreadSetup extends DatabaseOptions {
  simulators: SimulatorModules;
}

/** An error as plain data. Between threads an error would lose its class and its code. */
export interface TaskFailure {
  message: string;
  faults?: Fault[];
  warnings?: ImportError['warnings'];
  columns?: ImportError['columns'];
  reason?: TaskError['reason'];
  code?: string;
}

export type TaskOutcome = { result: unknown } | { failure: TaskFailure };

export function failureOf(error: unknown): TaskFailure {
  if (error instanceof ImportError)
    return { message: '', faults: error.faults, warnings: error.warnings, columns: error.columns };
  if (error instanceof InputError) return { message: '', faults: error.faults };
  if (error instanceof TaskError) return { message: error.message, reason: error.reason };
  return { message: describeError(error), code: errorCode(error) };
}

export function errorOf({ message, faults, warnings, columns, reason, code }: TaskFailure): Error {
  if (warnings) return new ImportError(faults as ImportError['faults'], warnings, columns);
  if (faults) return new InputError(faults);
  return reason ? new TaskError(reason, message) : Object.assign(new Error(message), { code });
}
