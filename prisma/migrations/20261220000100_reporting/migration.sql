-- Flat views for SQL tools: no arrays, JSON or enums. docs/dashboards.md describes them.
CREATE SCHEMA reporting;

CREATE VIEW reporting.networks AS
SELECT id AS network_id, name AS network, parent_id AS parent_network_id, created_at
FROM networks;

CREATE VIEW reporting.buses AS
SELECT network_id, key AS bus, name, area, reference, in_service, base_kv, pd_mw, qd_mvar, vmin_pu, vmax_pu,
  shunt_mvar, shunt_max_add, shunt_cost, latitude, longitude
FROM buses;

CREATE VIEW reporting.corridors AS
SELECT c.network_id, c.key AS corridor, f.key AS from_bus, t.key AS to_bus, c.in_service, c.circuits, c.max_add,
  c.rating_mva, c.cost, c.length_km,
  f.latitude AS from_latitude, f.longitude AS from_longitude, t.latitude AS to_latitude, t.longitude AS to_longitude
FROM corridors c
JOIN buses f ON (f.network_id, f.position) = (c.network_id, c.from_bus)
JOIN buses t ON (t.network_id, t.position) = (c.network_id, c.to_bus);

CREATE VIEW reporting.scenarios AS
SELECT id AS scenario_id, name AS scenario, network_id, parent_id AS parent_scenario_id,
  demand_scale, generation_scale, rating_scale, created_at
FROM scenarios;

CREATE VIEW reporting.run_scenarios AS
SELECT rs.run_id, rs.scenario_id, s.name AS scenario
FROM run_scenarios rs JOIN scenarios s ON s.id = rs.scenario_id;

CREATE VIEW reporting.run_labels AS
SELECT id AS run_id, label FROM runs, unnest(labels) AS label;

CREATE VIEW reporting.runs AS
SELECT r.id AS run_id, r.name AS run, r.network_id, n.name AS network, r.study_id, study.name AS study,
  (SELECT string_agg(s.name, ', ' ORDER BY rs.position)
    FROM run_scenarios rs JOIN scenarios s ON s.id = rs.scenario_id WHERE rs.run_id = r.id) AS scenarios,
  r.status::text, r.stop_reason::text, r.error, r.started_by, r.engine_version,
  r.simulator, r.reactive_limits::text, r.strategy::text, r.heuristic::text, r.discrepancies, r.max_worsening,
  r.max_failures, r.hops, r.security::text, r.emergency_rating_factor, r.redispatch, r.seed, r.max_evaluations,
  r.max_seconds, r.created_at, r.started_at, r.finished_at, r.pruned_at, r.elapsed_seconds, r.evaluations,
  r.best_sequence, r.best_converged, r.best_feasible, r.best_cost, r.best_unserved_mw, r.best_overload_mva,
  r.best_voltage_violation_pu, r.dc_lower_bound
FROM runs r
JOIN networks n ON n.id = r.network_id
LEFT JOIN studies study ON study.id = r.study_id;

CREATE VIEW reporting.solutions AS
SELECT run_id, sequence, parent AS parent_sequence, restart, depth, elapsed_seconds, improvement, partial, converged,
  (ARRAY['DIVERGED', 'ITERATION_LIMIT', 'SINGULAR', 'REACTIVE_LIMITS', 'OTHER'])[failure] AS failure,
  feasible, cost, unserved_mw, overload_mva, voltage_depression_pu + voltage_excess_pu AS voltage_violation_pu,
  voltage_depression_pu, voltage_excess_pu
FROM solutions;

-- Grafana draws a series against time, so each improvement has one.
CREATE VIEW reporting.improvements AS
SELECT s.run_id, s.sequence, r.started_at + make_interval(secs => s.elapsed_seconds) AS found_at, s.elapsed_seconds,
  s.restart, s.converged, s.feasible, s.cost, s.unserved_mw, s.overload_mva, s.voltage_violation_pu
FROM reporting.solutions s JOIN runs r ON r.id = s.run_id
WHERE s.improvement;

-- A plan's variables are its network's corridors, then its buses.
CREATE VIEW reporting.additions AS
SELECT s.run_id, s.sequence, r.network_id, CASE WHEN c.key IS NULL THEN 'SHUNT' ELSE 'CIRCUIT' END AS kind,
  c.key AS corridor, b.key AS bus, v.added, v.added * coalesce(c.cost, b.shunt_cost) AS cost
FROM runs r
CROSS JOIN LATERAL (SELECT coalesce(max(position) + 1, 0) AS corridors FROM corridors WHERE network_id = r.network_id) n
JOIN solutions s ON s.run_id = r.id
CROSS JOIN LATERAL plan_variables(s.plan) v
LEFT JOIN corridors c ON (c.network_id, c.position) = (r.network_id, v.variable)
LEFT JOIN buses b ON (b.network_id, b.position) = (r.network_id, v.variable - n.corridors);

CREATE VIEW reporting.build_lists AS
SELECT a.run_id, a.network_id, a.kind, a.corridor, a.bus, a.added, a.cost
FROM runs r JOIN reporting.additions a ON (a.run_id, a.sequence) = (r.id, r.best_sequence);

-- A role belongs to the whole server, so another database may have made it, or this user may not be allowed to.
-- The views work without it, and docs/dashboards.md shows an administrator how to add it later.
DO $$
BEGIN
  BEGIN
    CREATE ROLE gridwright_reporting NOLOGIN;
  EXCEPTION WHEN duplicate_object OR unique_violation OR insufficient_privilege THEN NULL;
  END;
  IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'gridwright_reporting') THEN
    GRANT USAGE ON SCHEMA reporting TO gridwright_reporting;
    GRANT SELECT ON ALL TABLES IN SCHEMA reporting TO gridwright_reporting;
  END IF;
END
$$;
