ALTER TABLE "buses"
    ADD COLUMN "monitored" BOOLEAN NOT NULL DEFAULT true,
    ADD COLUMN "emergency_vmin_pu" DOUBLE PRECISION,
    ADD COLUMN "emergency_vmax_pu" DOUBLE PRECISION,
    ADD COLUMN "max_voltage_drop_pu" DOUBLE PRECISION,
    ADD COLUMN "max_voltage_rise_pu" DOUBLE PRECISION;

ALTER TABLE "generators" ADD COLUMN "participation" DOUBLE PRECISION;

ALTER TABLE "corridors"
    ADD COLUMN "emergency_rating_mva" DOUBLE PRECISION,
    ADD COLUMN "monitored" BOOLEAN NOT NULL DEFAULT true;

ALTER TABLE "runs"
    ADD COLUMN "criteria" JSONB,
    ADD COLUMN "resumed_from_best" TEXT,
    ADD COLUMN "best_partial" BOOLEAN;

CREATE TABLE "contingencies" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "key" TEXT NOT NULL,

    CONSTRAINT "contingencies_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "contingency_elements" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "contingency" INTEGER NOT NULL,
    "corridor" INTEGER,
    "generator" INTEGER,
    "bus" INTEGER,

    CONSTRAINT "contingency_elements_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "unmendable_cases" (
    "run_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "scenario_id" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "contingency" TEXT,
    "limit" TEXT NOT NULL,
    "element" TEXT,
    "value" DOUBLE PRECISION NOT NULL,
    "bound" DOUBLE PRECISION NOT NULL,
    "reason" TEXT NOT NULL,

    CONSTRAINT "unmendable_cases_pkey" PRIMARY KEY ("run_id","position")
);

CREATE UNIQUE INDEX "contingencies_key_network_id_key" ON "contingencies"("key", "network_id");

CREATE INDEX "contingency_elements_network_id_contingency_idx" ON "contingency_elements"("network_id", "contingency");

ALTER TABLE "contingencies" ADD CONSTRAINT "contingencies_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "contingency_elements" ADD CONSTRAINT "contingency_elements_network_id_contingency_fkey" FOREIGN KEY ("network_id", "contingency") REFERENCES "contingencies"("network_id", "position") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "unmendable_cases" ADD CONSTRAINT "unmendable_cases_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Prisma's schema cannot describe what follows.

UPDATE runs SET best_partial = (SELECT partial FROM solutions WHERE run_id = runs.id AND sequence = runs.best_sequence);

-- Replacing a view keeps its grants, and the views that users made on it. New columns go last.
CREATE OR REPLACE VIEW reporting.buses AS
SELECT network_id, key AS bus, name, area, reference, in_service, base_kv, pd_mw, qd_mvar, vmin_pu, vmax_pu,
  shunt_mvar, shunt_max_add, shunt_cost, latitude, longitude,
  monitored, emergency_vmin_pu, emergency_vmax_pu, max_voltage_drop_pu, max_voltage_rise_pu
FROM buses;

CREATE OR REPLACE VIEW reporting.corridors AS
SELECT c.network_id, c.key AS corridor, f.key AS from_bus, t.key AS to_bus, c.in_service, c.circuits, c.max_add,
  c.rating_mva, c.cost, c.length_km,
  f.latitude AS from_latitude, f.longitude AS from_longitude, t.latitude AS to_latitude, t.longitude AS to_longitude,
  c.emergency_rating_mva, c.monitored
FROM corridors c
JOIN buses f ON (f.network_id, f.position) = (c.network_id, c.from_bus)
JOIN buses t ON (t.network_id, t.position) = (c.network_id, c.to_bus);

-- A JSON list of names as "a, b". Null if it is empty, or no list.
CREATE FUNCTION joined_names(list jsonb) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (
  SELECT string_agg(name, ', ' ORDER BY place)
  FROM jsonb_array_elements_text(nullif(list, 'null')) WITH ORDINALITY AS entries (name, place)
);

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
  (r.criteria ->> 'worseningMargin')::float8 AS worsening_margin
FROM runs r
JOIN networks n ON n.id = r.network_id
LEFT JOIN studies study ON study.id = r.study_id;

CREATE OR REPLACE VIEW reporting.improvements AS
SELECT s.run_id, s.sequence, r.started_at + make_interval(secs => s.elapsed_seconds) AS found_at, s.elapsed_seconds,
  s.restart, s.converged, s.feasible, s.cost, s.unserved_mw, s.overload_mva, s.voltage_violation_pu, s.partial
FROM reporting.solutions s JOIN runs r ON r.id = s.run_id
WHERE s.improvement;

CREATE VIEW reporting.contingencies AS
SELECT k.network_id, k.key AS contingency, c.key AS corridor, g.key AS generator, b.key AS bus
FROM contingencies k
LEFT JOIN contingency_elements e ON (e.network_id, e.contingency) = (k.network_id, k.position)
LEFT JOIN corridors c ON (c.network_id, c.position) = (e.network_id, e.corridor)
LEFT JOIN generators g ON (g.network_id, g.position) = (e.network_id, e.generator)
LEFT JOIN buses b ON (b.network_id, b.position) = (e.network_id, e.bus);

CREATE VIEW reporting.unmendable_cases AS
SELECT u.run_id, u.scenario_id, s.name AS scenario, u.kind, u.contingency, u."limit", u.element, u.value, u.bound, u.reason
FROM unmendable_cases u JOIN scenarios s ON s.id = u.scenario_id;

DO $$
BEGIN
  IF EXISTS (SELECT FROM pg_roles WHERE rolname = 'gridwright_reporting') THEN
    GRANT SELECT ON reporting.contingencies, reporting.unmendable_cases TO gridwright_reporting;
  END IF;
END
$$;
