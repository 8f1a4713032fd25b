ALTER TABLE "runs"
  ADD COLUMN "discount_rate" DOUBLE PRECISION NOT NULL DEFAULT 0,
  ADD COLUMN "max_cost" DOUBLE PRECISION,
  ADD COLUMN "committed" TEXT[] DEFAULT ARRAY[]::TEXT[],
  ADD COLUMN "ruled_out" TEXT[] DEFAULT ARRAY[]::TEXT[],
  ADD COLUMN "years" INTEGER[] DEFAULT ARRAY[]::INTEGER[];

ALTER TABLE "scenarios" ADD COLUMN "year" INTEGER;

CREATE TABLE "projects" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "cost" DOUBLE PRECISION NOT NULL,
    "requires" INTEGER[],
    "groups" TEXT[],
    "earliest_year" INTEGER,

    CONSTRAINT "projects_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "works" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "project" INTEGER NOT NULL,
    "action" TEXT NOT NULL,
    "corridor" INTEGER,
    "bus" INTEGER,
    "count" INTEGER,
    "rating_mva" DOUBLE PRECISION,
    "emergency_rating_mva" DOUBLE PRECISION,
    "r_pu" DOUBLE PRECISION,
    "x_pu" DOUBLE PRECISION,
    "b_pu" DOUBLE PRECISION,
    "mvar" DOUBLE PRECISION,

    CONSTRAINT "works_pkey" PRIMARY KEY ("network_id","position")
);

CREATE UNIQUE INDEX "projects_key_network_id_key" ON "projects"("key", "network_id");

CREATE INDEX "works_network_id_project_idx" ON "works"("network_id", "project");

ALTER TABLE "projects" ADD CONSTRAINT "projects_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "works" ADD CONSTRAINT "works_network_id_project_fkey" FOREIGN KEY ("network_id", "project") REFERENCES "projects"("network_id", "position") ON DELETE CASCADE ON UPDATE CASCADE;

-- Prisma's schema cannot describe what follows.

CREATE OR REPLACE VIEW reporting.scenarios AS
SELECT id AS scenario_id, name AS scenario, network_id, parent_id AS parent_scenario_id,
  demand_scale, generation_scale, rating_scale, created_at,
  year
FROM scenarios;

CREATE OR REPLACE VIEW reporting.run_scenarios AS
SELECT rs.run_id, rs.scenario_id, s.name AS scenario,
  s.year
FROM run_scenarios rs JOIN scenarios s ON s.id = rs.scenario_id;

CREATE OR REPLACE VIEW reporting.runs AS
SELECT r.id AS run_id, r.name AS run, r.network_id, n.name AS network, r.study_id, study.name AS study,
  (SELECT string_agg(s.name, ', ' ORDER BY rs.position)
    FROM run_scenarios rs JOIN scenarios s ON s.id = rs.scenario_id WHERE rs.run_id = r.id) AS scenarios,
  r.status::text, r.stop_reason::text, r.error, r.started_by, r.engine_version,
  r.simulator, r.reactive_limits::text, r.strategy::text, r.heuristic::text, r.discrepancies, r.max_worsening,
  r.max_failures, r.hops, r.security::text, r.emergency_rating_factor, r.redispatch, r.seed, r.max_evaluations,
  r.max_seconds, r.created_at, r.started_at, r.finished_at, r.pruned_at, r.elapsed_seconds, r.evaluations,
  r.best_sequence, r.best_converged, r.best_feasible, r.best_cost, r.best_unserved_mw, r.best_overload_mva,
  r.best_voltage_violation_pu, r.dc_lower_bound,
  r.best_partial, r.resumed_from_best, r.criteria::text AS criteria,
  joined_names(r.criteria -> 'contingencies') AS contingencies,
  r.criteria ->> 'balance' AS balance,
  (r.criteria ->> 'maxLostLoadMw')::float8 AS max_lost_load_mw,
  (r.criteria ->> 'emergencyVminPu')::float8 AS emergency_vmin_pu,
  (r.criteria ->> 'emergencyVmaxPu')::float8 AS emergency_vmax_pu,
  (r.criteria ->> 'maxVoltageDropPu')::float8 AS max_voltage_drop_pu,
  joined_names(r.criteria -> 'waivers') AS waivers,
  (r.criteria ->> 'outageMinKv')::float8 AS outage_min_kv,
  (r.criteria ->> 'outageMaxKv')::float8 AS outage_max_kv,
  joined_names(r.criteria -> 'outageAreas') AS outage_areas,
  (r.criteria ->> 'monitorMinKv')::float8 AS monitor_min_kv,
  (r.criteria ->> 'monitorMaxKv')::float8 AS monitor_max_kv,
  joined_names(r.criteria -> 'monitorAreas') AS monitor_areas,
  r.criteria ->> 'tolerateExisting' AS tolerate_existing,
  (r.criteria ->> 'worseningMargin')::float8 AS worsening_margin,
  coalesce(r.controls::text, CASE WHEN r.criteria IS NULL THEN 'OFF' ELSE 'ON' END) AS controls, n.cost_unit,
  r.discount_rate, r.max_cost, joined_names(to_jsonb(r.committed)) AS committed,
  joined_names(to_jsonb(r.ruled_out)) AS ruled_out, joined_names(to_jsonb(r.years)) AS years,
  r.years[1] AS first_year, r.years[cardinality(r.years)] AS last_year
FROM runs r
JOIN networks n ON n.id = r.network_id
LEFT JOIN studies study ON study.id = r.study_id;

-- For each of its run's years, a plan's variables are its network's corridors, then its buses, then its projects.
-- A project is looked up in subqueries, which a row of another kind never reaches.
CREATE OR REPLACE VIEW reporting.additions AS
SELECT s.run_id, s.sequence, r.network_id,
  CASE WHEN d.decision < nc.corridors THEN 'CIRCUIT' WHEN d.project < 0 THEN 'SHUNT' ELSE 'PROJECT' END AS kind,
  c.key AS corridor, b.key AS bus, v.added, priced.cost,
  (SELECT cost_unit FROM networks WHERE id = r.network_id) AS cost_unit,
  CASE WHEN d.project >= 0 THEN (SELECT key FROM projects WHERE (network_id, position) = (r.network_id, d.project)) END
    AS project,
  d.year, priced.cost / power(1 + r.discount_rate, coalesce(d.year - r.years[1], 0)) AS present_value
FROM runs r
CROSS JOIN LATERAL (SELECT coalesce(max(position) + 1, 0) AS corridors FROM corridors WHERE network_id = r.network_id) nc
CROSS JOIN LATERAL (SELECT coalesce(max(position) + 1, 0) AS buses FROM buses WHERE network_id = r.network_id) nb
CROSS JOIN LATERAL (SELECT coalesce(max(position) + 1, 0) AS projects FROM projects WHERE network_id = r.network_id) np
JOIN solutions s ON s.run_id = r.id
CROSS JOIN LATERAL plan_variables(s.plan) v
CROSS JOIN LATERAL (SELECT nc.corridors + nb.buses + np.projects AS decisions) n
CROSS JOIN LATERAL (
  SELECT v.variable % n.decisions AS decision, v.variable % n.decisions - nc.corridors - nb.buses AS project,
    r.years[v.variable / n.decisions + 1] AS year
) d
LEFT JOIN corridors c ON (c.network_id, c.position) = (r.network_id, d.decision)
LEFT JOIN buses b ON (b.network_id, b.position) = (r.network_id, d.decision - nc.corridors)
CROSS JOIN LATERAL (
  SELECT v.added * coalesce(
    c.cost, b.shunt_cost, (SELECT cost FROM projects WHERE (network_id, position) = (r.network_id, d.project))
  ) AS cost
) priced;

CREATE OR REPLACE VIEW reporting.build_lists AS
SELECT a.run_id, a.network_id, a.kind, a.corridor, a.bus, a.added, a.cost,
  a.cost_unit,
  a.project, a.year, a.present_value
FROM runs r JOIN reporting.additions a ON (a.run_id, a.sequence) = (r.id, r.best_sequence);

CREATE VIEW reporting.projects AS
SELECT p.network_id, p.key AS project, p.cost, (SELECT cost_unit FROM networks WHERE id = p.network_id) AS cost_unit,
  (SELECT string_agg(q.key, ', ' ORDER BY q.position)
    FROM projects q WHERE q.network_id = p.network_id AND q.position = ANY (p.requires)) AS requires,
  joined_names(to_jsonb(p.groups)) AS groups, p.earliest_year
FROM projects p;

CREATE VIEW reporting.works AS
SELECT w.network_id, p.key AS project, w.action, c.key AS corridor, b.key AS bus, w.count,
  w.rating_mva, w.emergency_rating_mva, w.r_pu, w.x_pu, w.b_pu, w.mvar
FROM works w
JOIN projects p ON (p.network_id, p.position) = (w.network_id, w.project)
LEFT JOIN corridors c ON (c.network_id, c.position) = (w.network_id, w.corridor)
LEFT JOIN buses b ON (b.network_id, b.position) = (w.network_id, w.bus);

DO $$
BEGIN
  IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'gridwright_reporting') THEN
    GRANT SELECT ON reporting.projects, reporting.works TO gridwright_reporting;
  END IF;
END
$$;
