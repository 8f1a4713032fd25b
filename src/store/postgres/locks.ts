/**
 * The key of every advisory lock, or the first of its two. Processes of two versions may share a database, so a key in
 * use keeps its value, and a new lock takes a new one.
 */
export const LOCKS = {
  /** Held while the tables are brought up to date. */
  migration: 72707369,
  /** Shared by the processes that use the embedded server. */
  presence: 72707370,
  /** With a run's id: held by the transaction that stores its solutions. */
  solutionWriter: 72707371,
  /** Held by a transaction that adds runs. */
  queue: 72707372,
  /** With the id of the first import: held while its data is refreshed from a portal. */
  networkRefresh: 72707373,
  scenarioRefresh: 72707374,
  /** With a network's content: held while an import looks for its like, and is stored if there is none. */
  networkReuse: 72707380,
  /** Held by a transaction that deletes solutions, or moves them within their table. */
  solutionRows: 72707381,
  /** Held while their indexes are built again. */
  solutionIndexes: 72707382,
} as const;
