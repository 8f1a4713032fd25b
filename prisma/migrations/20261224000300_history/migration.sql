-- src/store/history/identities.ts fills content_hash and problem_id for the rows that are already there.
ALTER TABLE "networks" ADD COLUMN "content_hash" TEXT, ADD COLUMN "archived_at" TIMESTAMPTZ(3);

ALTER TABLE "scenarios" ADD COLUMN "content_hash" TEXT;

ALTER TABLE "studies" ADD COLUMN "request_hash" TEXT;

ALTER TABLE "runs" ADD COLUMN "problem_id" TEXT, ADD COLUMN "request_hash" TEXT, ADD COLUMN "notes" TEXT;

CREATE INDEX "networks_content_hash_idx" ON "networks"("content_hash");

CREATE INDEX "runs_problem_id_idx" ON "runs"("problem_id");

CREATE TABLE "approvals" (
    "run_id" INTEGER NOT NULL,
    "sequence" INTEGER NOT NULL,
    "approved_by" TEXT NOT NULL,
    "recorded_by" TEXT,
    "approved_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "note" TEXT,

    CONSTRAINT "approvals_pkey" PRIMARY KEY ("run_id","sequence")
);

CREATE TABLE "infeasible_leaders" (
    "run_id" INTEGER NOT NULL,
    "up_to" INTEGER NOT NULL,
    "sequences" INTEGER[],

    CONSTRAINT "infeasible_leaders_pkey" PRIMARY KEY ("run_id")
);

CREATE TABLE "solved_plans" (
    "run_id" INTEGER NOT NULL,
    "sequence" INTEGER NOT NULL,
    "attempts" INTEGER NOT NULL,
    "claimed_until" TIMESTAMPTZ(3) NOT NULL,
    "solved_at" TIMESTAMPTZ(3),
    "error" TEXT,
    "complete" BOOLEAN,

    CONSTRAINT "solved_plans_pkey" PRIMARY KEY ("run_id","sequence")
);

CREATE TABLE "plan_flows" (
    "run_id" INTEGER NOT NULL,
    "sequence" INTEGER NOT NULL,
    "scenario_id" INTEGER NOT NULL,
    "corridors" INTEGER[],
    "circuits" INTEGER[],
    "p_from_mw" REAL[],
    "q_from_mvar" REAL[],
    "flow_mva" REAL[],
    "capacity_mva" REAL[],
    "buses" INTEGER[],
    "vm_pu" REAL[],
    "va_deg" REAL[],

    CONSTRAINT "plan_flows_pkey" PRIMARY KEY ("run_id","sequence","scenario_id")
);

CREATE TABLE "plan_violations" (
    "run_id" INTEGER NOT NULL,
    "sequence" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "scenario_id" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "contingency" TEXT,
    "limit" TEXT NOT NULL,
    "element" TEXT,
    "excess" DOUBLE PRECISION,
    "loading" DOUBLE PRECISION,
    "vm_pu" DOUBLE PRECISION,

    CONSTRAINT "plan_violations_pkey" PRIMARY KEY ("run_id","sequence","position")
);

ALTER TABLE "approvals" ADD CONSTRAINT "approvals_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "runs"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "infeasible_leaders" ADD CONSTRAINT "infeasible_leaders_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "solved_plans" ADD CONSTRAINT "solved_plans_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "plan_flows" ADD CONSTRAINT "plan_flows_run_id_sequence_fkey" FOREIGN KEY ("run_id", "sequence") REFERENCES "solved_plans"("run_id", "sequence") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "plan_violations" ADD CONSTRAINT "plan_violations_run_id_sequence_fkey" FOREIGN KEY ("run_id", "sequence") REFERENCES "solved_plans"("run_id", "sequence") ON DELETE CASCADE ON UPDATE CASCADE;

-- These two views gain columns at their ends, and are otherwise as they were.
DO $$
BEGIN
  EXECUTE format(
    'CREATE OR REPLACE VIEW reporting.runs AS
     SELECT v.*, own.problem_id, own.notes FROM (%s) v JOIN runs own ON own.id = v.run_id',
    rtrim(pg_get_viewdef('reporting.runs'), ';'));
  EXECUTE format(
    'CREATE OR REPLACE VIEW reporting.networks AS
     SELECT v.*, own.archived_at, own.content_hash FROM (%s) v JOIN networks own ON own.id = v.network_id',
    rtrim(pg_get_viewdef('reporting.networks'), ';'));
END
$$;

-- Scales apply to the network's values, and an override is final.
CREATE VIEW reporting.scenario_demand AS
SELECT s.id AS scenario_id, s.name AS scenario, s.year, s.network_id, b.key AS bus, b.area,
  coalesce(o.in_service, b.in_service) AS in_service,
  coalesce(o.pd_mw, b.pd_mw * (s.demand_scale * coalesce(a.demand_scale, 1))) AS pd_mw,
  coalesce(o.qd_mvar, b.qd_mvar * (s.demand_scale * coalesce(a.demand_scale, 1))) AS qd_mvar
FROM scenarios s
JOIN buses b ON b.network_id = s.network_id
LEFT JOIN area_scales a ON (a.scenario_id, a.area) = (s.id, b.area)
LEFT JOIN bus_overrides o ON (o.scenario_id, o.position) = (s.id, b.position);

CREATE VIEW reporting.scenario_generation AS
SELECT s.id AS scenario_id, s.name AS scenario, s.year, s.network_id, g.key AS generator, b.key AS bus, b.area,
  coalesce(o.in_service, g.in_service) AS in_service, coalesce(o.pg_mw, g.pg_mw * s.generation_scale) AS pg_mw
FROM scenarios s
JOIN generators g ON g.network_id = s.network_id
JOIN buses b ON (b.network_id, b.position) = (g.network_id, g.bus)
LEFT JOIN generator_overrides o ON (o.scenario_id, o.position) = (s.id, g.position);

CREATE VIEW reporting.plans AS
SELECT run_id, sequence, r.problem_id, r.network_id, sequence = r.best_sequence AS best,
  a.approved_at IS NOT NULL AS approved, a.approved_by, a.approved_at, a.recorded_by, a.note,
  d.solved_at, d.complete, d.error
FROM (
  SELECT id AS run_id, best_sequence AS sequence FROM runs
  WHERE status IN ('COMPLETED', 'CANCELLED') AND best_sequence IS NOT NULL
  UNION SELECT run_id, sequence FROM approvals
) wanted
JOIN runs r ON r.id = run_id
LEFT JOIN approvals a USING (run_id, sequence)
LEFT JOIN solved_plans d USING (run_id, sequence);

CREATE VIEW reporting.flows AS
SELECT run_id, sequence, p.best, p.approved, p.network_id, f.scenario_id, s.name AS scenario, s.year,
  c.key AS corridor, e.circuits, e.p_from_mw, e.q_from_mvar, e.flow_mva, nullif(e.capacity_mva, 0) AS capacity_mva,
  e.flow_mva / nullif(e.capacity_mva, 0) AS loading
FROM reporting.plans p
JOIN plan_flows f USING (run_id, sequence)
JOIN scenarios s ON s.id = f.scenario_id
CROSS JOIN unnest(f.corridors, f.circuits, f.p_from_mw, f.q_from_mvar, f.flow_mva, f.capacity_mva)
  AS e (corridor, circuits, p_from_mw, q_from_mvar, flow_mva, capacity_mva)
JOIN corridors c ON (c.network_id, c.position) = (p.network_id, e.corridor);

CREATE VIEW reporting.voltages AS
SELECT run_id, sequence, p.best, p.approved, p.network_id, f.scenario_id, s.name AS scenario, s.year,
  b.key AS bus, e.vm_pu, e.va_deg
FROM reporting.plans p
JOIN plan_flows f USING (run_id, sequence)
JOIN scenarios s ON s.id = f.scenario_id
CROSS JOIN unnest(f.buses, f.vm_pu, f.va_deg) AS e (bus, vm_pu, va_deg)
JOIN buses b ON (b.network_id, b.position) = (p.network_id, e.bus);

CREATE VIEW reporting.violations AS
SELECT run_id, sequence, p.best, p.approved, p.network_id, v.scenario_id, s.name AS scenario, s.year,
  v.kind, v.contingency, v."limit",
  CASE WHEN v."limit" = 'RATING' THEN v.element END AS corridor, CASE WHEN v."limit" <> 'RATING' THEN v.element END AS bus,
  v.loading, v.vm_pu,
  CASE WHEN v."limit" = 'RATING' THEN v.excess END AS overload_mva,
  CASE WHEN v."limit" IN ('MIN_VOLTAGE', 'MAX_VOLTAGE') THEN v.excess END AS voltage_violation_pu,
  CASE WHEN v."limit" IN ('CUT_OFF', 'BALANCE') THEN v.excess END AS unserved_mw
FROM reporting.plans p
JOIN plan_violations v USING (run_id, sequence)
JOIN scenarios s ON s.id = v.scenario_id;

DO $$
BEGIN
  IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'gridwright_reporting') THEN
    GRANT SELECT ON reporting.scenario_demand, reporting.scenario_generation, reporting.plans, reporting.flows,
      reporting.voltages, reporting.violations TO gridwright_reporting;
  END IF;
END
$$;
