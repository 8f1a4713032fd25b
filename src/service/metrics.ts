import { Counter, Gauge, Histogram, type Registry } from 'prom-client';
import { RunStatus } from '../store/generated/index.js';
import type { Database } from '../store/postgres/database.js';

export interface RunMetrics {
  activeRuns: Gauge;
  storedSolutions: Counter;
  batchSeconds: Histogram;
  recoveredRuns: Counter;
  webhooks: Counter<'outcome'>;
}

export function runMetrics(registry: Registry, { prisma }: Database): RunMetrics {
  const named = (name: string, help: string): { name: string; help: string; registers: Registry[] } => ({
    name: `gridwright_${name}`,
    help,
    registers: [registry],
  });
  new Gauge({
    ...named('runs', 'Runs in the database, by status. Absent while the database is away.'),
    labelNames: ['status'],
    async collect(): Promise<void> {
      const counts = await prisma.run.groupBy({ by: 'status', _count: true }).catch(() => null);
      if (!counts) return this.reset();
      for (const status of Object.values(RunStatus)) {
        this.set({ status }, counts.find((count) => count.status === status)?._count ?? 0);
      }
    },
  });
  return {
    activeRuns: new Gauge(named('active_runs', 'Runs that this process is searching.')),
    storedSolutions: new Counter(named('stored_solutions_total', 'Solutions that this process stored.')),
    batchSeconds: new Histogram(named('batch_seconds', 'Time to store one batch of solutions.')),
    recoveredRuns: new Counter(named('recovered_runs_total', 'Runs that this process took from a lost worker.')),
    webhooks: new Counter({ ...named('webhooks_total', 'Attempts to deliver a webhook.'), labelNames: ['outcome'] }),
  };
}
