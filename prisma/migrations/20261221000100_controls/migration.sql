CREATE TYPE "controls" AS ENUM ('OFF', 'ON', 'ALWAYS');

ALTER TABLE "networks"
    ADD COLUMN "cost_unit" TEXT;

ALTER TABLE "buses"
    ADD COLUMN "p_current_share" DOUBLE PRECISION NOT NULL DEFAULT 0,
    ADD COLUMN "q_current_share" DOUBLE PRECISION NOT NULL DEFAULT 0,
    ADD COLUMN "p_admittance_share" DOUBLE PRECISION NOT NULL DEFAULT 0,
    ADD COLUMN "q_admittance_share" DOUBLE PRECISION NOT NULL DEFAULT 0;

ALTER TABLE "generators"
    ADD COLUMN "regulated_bus" INTEGER,
    ADD COLUMN "reactive_share" DOUBLE PRECISION,
    ADD COLUMN "mvar_per_mw" DOUBLE PRECISION;

ALTER TABLE "contingency_elements"
    ADD COLUMN "link" INTEGER;

ALTER TABLE "runs"
    ADD COLUMN "controls" "controls";

CREATE TABLE "links" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "in_service" BOOLEAN NOT NULL,
    "from_bus" INTEGER NOT NULL,
    "from_p_mw" DOUBLE PRECISION NOT NULL,
    "from_regulating" BOOLEAN NOT NULL,
    "from_q_mvar" DOUBLE PRECISION NOT NULL,
    "from_vset_pu" DOUBLE PRECISION NOT NULL,
    "from_regulated_bus" INTEGER,
    "from_qmin_mvar" DOUBLE PRECISION,
    "from_qmax_mvar" DOUBLE PRECISION,
    "to_bus" INTEGER NOT NULL,
    "to_p_mw" DOUBLE PRECISION NOT NULL,
    "to_regulating" BOOLEAN NOT NULL,
    "to_q_mvar" DOUBLE PRECISION NOT NULL,
    "to_vset_pu" DOUBLE PRECISION NOT NULL,
    "to_regulated_bus" INTEGER,
    "to_qmin_mvar" DOUBLE PRECISION,
    "to_qmax_mvar" DOUBLE PRECISION,

    CONSTRAINT "links_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "compensators" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "bus" INTEGER NOT NULL,
    "in_service" BOOLEAN NOT NULL,
    "vset_pu" DOUBLE PRECISION NOT NULL,
    "regulated_bus" INTEGER,
    "min_mvar" DOUBLE PRECISION NOT NULL,
    "max_mvar" DOUBLE PRECISION NOT NULL,
    "kind" TEXT NOT NULL,

    CONSTRAINT "compensators_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "switched_shunts" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "bus" INTEGER NOT NULL,
    "initial_mvar" DOUBLE PRECISION NOT NULL,
    "steps_mvar" DOUBLE PRECISION[],
    "continuous" BOOLEAN NOT NULL,
    "regulated_bus" INTEGER NOT NULL,
    "vmin_pu" DOUBLE PRECISION NOT NULL,
    "vmax_pu" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "switched_shunts_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "tap_changers" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "corridor" INTEGER NOT NULL,
    "regulates" TEXT NOT NULL,
    "regulated_bus" INTEGER,
    "min" DOUBLE PRECISION NOT NULL,
    "max" DOUBLE PRECISION NOT NULL,
    "lowest" DOUBLE PRECISION NOT NULL,
    "highest" DOUBLE PRECISION NOT NULL,
    "positions" INTEGER NOT NULL,
    "correction_positions" DOUBLE PRECISION[],
    "correction_factors" DOUBLE PRECISION[],

    CONSTRAINT "tap_changers_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "column_readings" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "file" TEXT NOT NULL,
    "heading" TEXT NOT NULL,
    "table" TEXT,
    "column" TEXT,
    "unit" TEXT,
    "status" TEXT NOT NULL,

    CONSTRAINT "column_readings_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "case_files" (
    "network_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "gzipped" BYTEA NOT NULL,

    CONSTRAINT "case_files_pkey" PRIMARY KEY ("network_id")
);

ALTER TABLE "links" ADD CONSTRAINT "links_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "compensators" ADD CONSTRAINT "compensators_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "switched_shunts" ADD CONSTRAINT "switched_shunts_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "tap_changers" ADD CONSTRAINT "tap_changers_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "column_readings" ADD CONSTRAINT "column_readings_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "case_files" ADD CONSTRAINT "case_files_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Prisma's schema cannot describe what follows.

-- No control moved in the runs so far. Without criteria, a null says the same.
UPDATE runs SET controls = 'OFF' WHERE criteria IS NOT NULL;

-- The unit is a subquery wherever a join would be new, so that it costs nothing unless it is selected.
CREATE OR REPLACE VIEW reporting.networks AS
SELECT id AS network_id, name AS network, parent_id AS parent_network_id, created_at,
  cost_unit
FROM networks;

CREATE OR REPLACE VIEW reporting.buses AS
SELECT network_id, key AS bus, name, area, reference, in_service, base_kv, pd_mw, qd_mvar, vmin_pu, vmax_pu,
  shunt_mvar, shunt_max_add, shunt_cost, latitude, longitude,
  monitored, emergency_vmin_pu, emergency_vmax_pu, max_voltage_drop_pu, max_voltage_rise_pu,
  (SELECT cost_unit FROM networks WHERE id = network_id) AS cost_unit
FROM buses;

CREATE OR REPLACE VIEW reporting.corridors AS
SELECT c.network_id, c.key AS corridor, f.key AS from_bus, t.key AS to_bus, c.in_service, c.circuits, c.max_add,
  c.rating_mva, c.cost, c.length_km,
  f.latitude AS from_latitude, f.longitude AS from_longitude, t.latitude AS to_latitude, t.longitude AS to_longitude,
  c.emergency_rating_mva, c.monitored,
  (SELECT cost_unit FROM networks WHERE id = c.network_id) AS cost_unit
FROM corridors c
JOIN buses f ON (f.network_id, f.position) = (c.network_id, c.from_bus)
JOIN buses t ON (t.network_id, t.position) = (c.network_id, c.to_bus);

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
  coalesce(r.controls::text, CASE WHEN r.criteria IS NULL THEN 'OFF' ELSE 'ON' END) AS controls, n.cost_unit
FROM runs r
JOIN networks n ON n.id = r.network_id
LEFT JOIN studies study ON study.id = r.study_id;

CREATE OR REPLACE VIEW reporting.solutions AS
SELECT run_id, sequence, parent AS parent_sequence, restart, depth, elapsed_seconds, improvement, partial, converged,
  (ARRAY['DIVERGED', 'ITERATION_LIMIT', 'SINGULAR', 'REACTIVE_LIMITS', 'OTHER'])[failure] AS failure,
  feasible, cost, unserved_mw, overload_mva, voltage_depression_pu + voltage_excess_pu AS voltage_violation_pu,
  voltage_depression_pu, voltage_excess_pu,
  (SELECT n.cost_unit FROM runs r JOIN networks n ON n.id = r.network_id WHERE r.id = run_id) AS cost_unit
FROM solutions;

CREATE OR REPLACE VIEW reporting.improvements AS
SELECT s.run_id, s.sequence, r.started_at + make_interval(secs => s.elapsed_seconds) AS found_at, s.elapsed_seconds,
  s.restart, s.converged, s.feasible, s.cost, s.unserved_mw, s.overload_mva, s.voltage_violation_pu, s.partial,
  s.cost_unit
FROM reporting.solutions s JOIN runs r ON r.id = s.run_id
WHERE s.improvement;

CREATE OR REPLACE VIEW reporting.additions AS
SELECT s.run_id, s.sequence, r.network_id, CASE WHEN c.key IS NULL THEN 'SHUNT' ELSE 'CIRCUIT' END AS kind,
  c.key AS corridor, b.key AS bus, v.added, v.added * coalesce(c.cost, b.shunt_cost) AS cost,
  (SELECT cost_unit FROM networks WHERE id = r.network_id) AS cost_unit
FROM runs r
CROSS JOIN LATERAL (SELECT coalesce(max(position) + 1, 0) AS corridors FROM corridors WHERE network_id = r.network_id) n
JOIN solutions s ON s.run_id = r.id
CROSS JOIN LATERAL plan_variables(s.plan) v
LEFT JOIN corridors c ON (c.network_id, c.position) = (r.network_id, v.variable)
LEFT JOIN buses b ON (b.network_id, b.position) = (r.network_id, v.variable - n.corridors);

CREATE OR REPLACE VIEW reporting.build_lists AS
SELECT a.run_id, a.network_id, a.kind, a.corridor, a.bus, a.added, a.cost,
  a.cost_unit
FROM runs r JOIN reporting.additions a ON (a.run_id, a.sequence) = (r.id, r.best_sequence);

CREATE OR REPLACE VIEW reporting.contingencies AS
SELECT k.network_id, k.key AS contingency, c.key AS corridor, g.key AS generator, b.key AS bus,
  l.key AS link
FROM contingencies k
LEFT JOIN contingency_elements e ON (e.network_id, e.contingency) = (k.network_id, k.position)
LEFT JOIN corridors c ON (c.network_id, c.position) = (e.network_id, e.corridor)
LEFT JOIN generators g ON (g.network_id, g.position) = (e.network_id, e.generator)
LEFT JOIN buses b ON (b.network_id, b.position) = (e.network_id, e.bus)
LEFT JOIN links l ON (l.network_id, l.position) = (e.network_id, e.link);
