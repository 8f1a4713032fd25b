import type { OutageCase } from '../cases/cases.js';
import type { TreeNode } from '../evaluation/tree.js';
import type { WorstCase } from '../evaluation/worst-cases.js';
import type { Trouble } from './troubles.js';

/** Where a search by areas stands between two batches. A checkpoint keeps it. */
export interface Place {
  node: TreeNode<unknown>;
  /** How far its plan has been checked since it changed: in the cases that were tight, or in all. Null at the start. */
  checked: 'NOT' | 'SCREENED' | 'SWEPT' | null;
  /** Of the last check. */
  worstCases: WorstCase[];
  violated: OutageCase[];
  /** The troubles that wait for a trial, and those that have had their attempts since a plan last served. */
  troubles: Trouble[];
  stuck: Trouble[];
  attempts: Map<string, number>;
  /** How often stuck troubles were dealt with since a plan last served. */
  setbacks: number;
  /** Whether savings are being gathered for the next check. */
  saving: boolean;
  /** By decision: the cases that last failed without it, the latest first. */
  needs: Map<number, OutageCase[]>;
  /** The variables to be tried for plain removal. */
  untried: Set<number>;
  roundsSinceBest: number;
}

export function firstPlace(root: TreeNode<unknown>, built: number[]): Place {
  return {
    node: root,
    checked: null,
    worstCases: [],
    violated: [],
    troubles: [],
    stuck: [],
    attempts: new Map(),
    setbacks: 0,
    saving: false,
    needs: new Map(),
    untried: new Set(built),
    roundsSinceBest: 0,
  };
}
