CREATE TYPE "dispatch_mode" AS ENUM ('FIXED', 'ECONOMIC');

ALTER TABLE "networks" ADD COLUMN "operating_cost_unit" TEXT;

ALTER TABLE "generators"
  ADD COLUMN "cost_per_hour" DOUBLE PRECISION,
  ADD COLUMN "cost_per_mwh" DOUBLE PRECISION,
  ADD COLUMN "cost_per_mw2h" DOUBLE PRECISION,
  ADD COLUMN "curve_mw" DOUBLE PRECISION[] DEFAULT ARRAY[]::DOUBLE PRECISION[],
  ADD COLUMN "curve_cost_per_hour" DOUBLE PRECISION[] DEFAULT ARRAY[]::DOUBLE PRECISION[],
  ADD COLUMN "renewable" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "scenarios" ADD COLUMN "hours" DOUBLE PRECISION NOT NULL DEFAULT 1;

ALTER TABLE "generator_overrides"
  ADD COLUMN "pmin_mw" DOUBLE PRECISION,
  ADD COLUMN "pmax_mw" DOUBLE PRECISION;

ALTER TABLE "runs"
  ADD COLUMN "dispatch" "dispatch_mode" NOT NULL DEFAULT 'FIXED',
  ADD COLUMN "tail_years" INTEGER NOT NULL DEFAULT 1,
  ADD COLUMN "value_of_lost_load" DOUBLE PRECISION,
  ADD COLUMN "best_operating_cost" DOUBLE PRECISION,
  ADD COLUMN "best_total_cost" DOUBLE PRECISION;

ALTER TABLE "solutions" ADD COLUMN "operating_cost" TEXT NOT NULL DEFAULT '';

-- Prisma's schema cannot describe what follows.

UPDATE runs SET best_operating_cost = 0, best_total_cost = best_cost WHERE best_cost IS NOT NULL;

-- As before, but on the total cost.
DROP INDEX solutions_cost_idx, solutions_feasible_idx;
CREATE INDEX solutions_cost_idx ON solutions
  (run_id, ((ln(greatest(cost + coalesce(nullif(operating_cost, '')::float8, 0), 1e-9)) * 10000)::integer))
  WHERE cost > '-Infinity';
CREATE INDEX solutions_feasible_idx ON solutions
  (run_id, ((ln(greatest(cost + coalesce(nullif(operating_cost, '')::float8, 0), 1e-9)) * 10000)::integer))
  WHERE feasible;

CREATE OR REPLACE VIEW reporting.networks AS
SELECT id AS network_id, name AS network, parent_id AS parent_network_id, created_at,
  cost_unit,
  operating_cost_unit
FROM networks;

CREATE OR REPLACE VIEW reporting.scenarios AS
SELECT id AS scenario_id, name AS scenario, network_id, parent_id AS parent_scenario_id,
  demand_scale, generation_scale, rating_scale, created_at,
  year,
  hours
FROM scenarios;

CREATE OR REPLACE VIEW reporting.run_scenarios AS
SELECT rs.run_id, rs.scenario_id, s.name AS scenario,
  s.year,
  s.hours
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
  r.years[1] AS first_year, r.years[cardinality(r.years)] AS last_year,
  r.dispatch::text, r.tail_years, r.value_of_lost_load, r.best_operating_cost, r.best_total_cost
FROM runs r
JOIN networks n ON n.id = r.network_id
LEFT JOIN studies study ON study.id = r.study_id;

CREATE OR REPLACE VIEW reporting.solutions AS
SELECT run_id, sequence, parent AS parent_sequence, restart, depth, elapsed_seconds, improvement, partial, converged,
  (ARRAY['DIVERGED', 'ITERATION_LIMIT', 'SINGULAR', 'REACTIVE_LIMITS', 'OTHER'])[failure] AS failure,
  feasible, cost, unserved_mw, overload_mva, voltage_depression_pu + voltage_excess_pu AS voltage_violation_pu,
  voltage_depression_pu, voltage_excess_pu,
  (SELECT n.cost_unit FROM runs r JOIN networks n ON n.id = r.network_id WHERE r.id = run_id) AS cost_unit,
  coalesce(nullif(operating_cost, '')::float8, 0) AS operating_cost,
  cost + coalesce(nullif(operating_cost, '')::float8, 0) AS total_cost
FROM solutions;

CREATE OR REPLACE VIEW reporting.improvements AS
SELECT s.run_id, s.sequence, r.started_at + make_interval(secs => s.elapsed_seconds) AS found_at, s.elapsed_seconds,
  s.restart, s.converged, s.feasible, s.cost, s.unserved_mw, s.overload_mva, s.voltage_violation_pu, s.partial,
  s.cost_unit,
  s.operating_cost, s.total_cost
FROM reporting.solutions s JOIN runs r ON r.id = s.run_id
WHERE s.improvement;

CREATE VIEW reporting.generators AS
SELECT g.network_id, g.key AS generator, b.key AS bus, g.in_service, g.renewable, g.pg_mw, g.pmin_mw, g.pmax_mw,
  g.cost_per_hour, g.cost_per_mwh, g.cost_per_mw2h, cardinality(g.curve_mw) > 0 AS has_cost_curve,
  (SELECT operating_cost_unit FROM networks WHERE id = g.network_id) AS operating_cost_unit
FROM generators g JOIN buses b ON (b.network_id, b.position) = (g.network_id, g.bus);

CREATE VIEW reporting.dispatches AS
SELECT d.run_id, d.scenario_id, s.name AS scenario, s.year, s.hours, g.key AS generator, b.key AS bus, d.pg_mw
FROM dispatches d
JOIN scenarios s ON s.id = d.scenario_id
JOIN generators g ON (g.network_id, g.position) = (s.network_id, d.position)
JOIN buses b ON (b.network_id, b.position) = (g.network_id, g.bus);

DO $$
BEGIN
  IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'gridwright_reporting') THEN
    GRANT SELECT ON reporting.generators, reporting.dispatches TO gridwright_reporting;
  END IF;
END
$$;
