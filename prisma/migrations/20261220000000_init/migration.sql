CREATE TYPE "run_status" AS ENUM ('QUEUED', 'RUNNING', 'COMPLETED', 'CANCELLED', 'FAILED');

CREATE TYPE "stop_reason" AS ENUM ('FINISHED', 'OPTIMAL', 'INFEASIBLE', 'MAX_EVALUATIONS', 'MAX_SECONDS', 'CANCELLED');

CREATE TYPE "strategy" AS ENUM ('CLASSIC', 'REFINE', 'EXACT');

CREATE TYPE "heuristic" AS ENUM ('MAX_UTILIZATION', 'FLOW_DIVERSION', 'ALTERNATE_PATH', 'ALTERNATE_PATH_AROUND');

CREATE TYPE "security" AS ENUM ('NONE', 'N_MINUS_1');

CREATE TYPE "reactive_limits" AS ENUM ('SWITCHING', 'ONE_WAY', 'OFF');

CREATE TYPE "api_role" AS ENUM ('READ', 'WRITE', 'ADMIN');

CREATE TABLE "networks" (
    "id" SERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "parent_id" INTEGER,
    "candidate_rule" JSONB,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "networks_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "buses" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "name" TEXT,
    "area" TEXT,
    "reference" BOOLEAN NOT NULL,
    "in_service" BOOLEAN NOT NULL,
    "pd_mw" DOUBLE PRECISION NOT NULL,
    "qd_mvar" DOUBLE PRECISION NOT NULL,
    "gs_mw" DOUBLE PRECISION NOT NULL,
    "bs_mvar" DOUBLE PRECISION NOT NULL,
    "base_kv" DOUBLE PRECISION,
    "vmin_pu" DOUBLE PRECISION,
    "vmax_pu" DOUBLE PRECISION,
    "vm_pu" DOUBLE PRECISION NOT NULL,
    "va_deg" DOUBLE PRECISION NOT NULL,
    "shunt_mvar" DOUBLE PRECISION NOT NULL,
    "shunt_max_add" INTEGER NOT NULL,
    "shunt_cost" DOUBLE PRECISION NOT NULL,
    "latitude" DOUBLE PRECISION,
    "longitude" DOUBLE PRECISION,

    CONSTRAINT "buses_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "generators" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "bus" INTEGER NOT NULL,
    "in_service" BOOLEAN NOT NULL,
    "regulating" BOOLEAN NOT NULL,
    "pg_mw" DOUBLE PRECISION NOT NULL,
    "qg_mvar" DOUBLE PRECISION NOT NULL,
    "pmin_mw" DOUBLE PRECISION,
    "pmax_mw" DOUBLE PRECISION,
    "qmin_mvar" DOUBLE PRECISION,
    "qmax_mvar" DOUBLE PRECISION,
    "vset_pu" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "generators_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "corridors" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    "from_bus" INTEGER NOT NULL,
    "to_bus" INTEGER NOT NULL,
    "in_service" BOOLEAN NOT NULL,
    "circuits" INTEGER NOT NULL,
    "max_add" INTEGER NOT NULL,
    "r_pu" DOUBLE PRECISION NOT NULL,
    "x_pu" DOUBLE PRECISION NOT NULL,
    "b_pu" DOUBLE PRECISION NOT NULL,
    "tap" DOUBLE PRECISION NOT NULL,
    "shift_deg" DOUBLE PRECISION NOT NULL,
    "rating_mva" DOUBLE PRECISION,
    "cost" DOUBLE PRECISION NOT NULL,
    "length_km" DOUBLE PRECISION,

    CONSTRAINT "corridors_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "import_warnings" (
    "network_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "message" TEXT NOT NULL,
    "file" TEXT,
    "row" INTEGER,
    "column" TEXT,

    CONSTRAINT "import_warnings_pkey" PRIMARY KEY ("network_id","position")
);

CREATE TABLE "sources" (
    "id" SERIAL NOT NULL,
    "network_id" INTEGER,
    "scenario_id" INTEGER,
    "position" INTEGER NOT NULL,
    "portal" TEXT,
    "dataset" TEXT NOT NULL,
    "request" JSONB,
    "fetched_at" TIMESTAMPTZ(3) NOT NULL,
    "content_hash" TEXT NOT NULL,
    "row_count" INTEGER,

    CONSTRAINT "sources_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "scenarios" (
    "id" SERIAL NOT NULL,
    "network_id" INTEGER NOT NULL,
    "parent_id" INTEGER,
    "name" TEXT NOT NULL,
    "demand_scale" DOUBLE PRECISION NOT NULL,
    "generation_scale" DOUBLE PRECISION NOT NULL,
    "rating_scale" DOUBLE PRECISION NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "scenarios_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "area_scales" (
    "scenario_id" INTEGER NOT NULL,
    "area" TEXT NOT NULL,
    "demand_scale" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "area_scales_pkey" PRIMARY KEY ("scenario_id","area")
);

CREATE TABLE "bus_overrides" (
    "scenario_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "in_service" BOOLEAN,
    "pd_mw" DOUBLE PRECISION,
    "qd_mvar" DOUBLE PRECISION,
    "vmin_pu" DOUBLE PRECISION,
    "vmax_pu" DOUBLE PRECISION,

    CONSTRAINT "bus_overrides_pkey" PRIMARY KEY ("scenario_id","position")
);

CREATE TABLE "generator_overrides" (
    "scenario_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "in_service" BOOLEAN,
    "pg_mw" DOUBLE PRECISION,
    "qg_mvar" DOUBLE PRECISION,
    "qmin_mvar" DOUBLE PRECISION,
    "qmax_mvar" DOUBLE PRECISION,
    "vset_pu" DOUBLE PRECISION,

    CONSTRAINT "generator_overrides_pkey" PRIMARY KEY ("scenario_id","position")
);

CREATE TABLE "corridor_overrides" (
    "scenario_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "in_service" BOOLEAN,
    "rating_mva" DOUBLE PRECISION,

    CONSTRAINT "corridor_overrides_pkey" PRIMARY KEY ("scenario_id","position")
);

CREATE TABLE "studies" (
    "id" SERIAL NOT NULL,
    "network_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "started_by" TEXT,
    "idempotency_key" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "studies_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "runs" (
    "id" SERIAL NOT NULL,
    "network_id" INTEGER NOT NULL,
    "study_id" INTEGER,
    "name" TEXT,
    "labels" TEXT[],
    "started_by" TEXT,
    "idempotency_key" TEXT,
    "simulator" TEXT NOT NULL,
    "reactive_limits" "reactive_limits" NOT NULL,
    "strategy" "strategy" NOT NULL,
    "heuristic" "heuristic" NOT NULL,
    "discrepancies" INTEGER NOT NULL,
    "max_worsening" INTEGER NOT NULL,
    "max_failures" INTEGER NOT NULL,
    "hops" INTEGER NOT NULL,
    "security" "security" NOT NULL,
    "outages" TEXT[],
    "emergency_rating_factor" DOUBLE PRECISION NOT NULL,
    "redispatch" BOOLEAN NOT NULL,
    "seed" INTEGER NOT NULL,
    "max_evaluations" INTEGER,
    "max_seconds" DOUBLE PRECISION,
    "start_plan" TEXT,
    "status" "run_status" NOT NULL DEFAULT 'QUEUED',
    "stop_reason" "stop_reason",
    "error" TEXT,
    "engine_version" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "started_at" TIMESTAMPTZ(3),
    "finished_at" TIMESTAMPTZ(3),
    "pruned_at" TIMESTAMPTZ(3),
    "elapsed_seconds" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "evaluations" INTEGER NOT NULL DEFAULT 0,
    "tree_nodes" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "storage_bytes" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "dc_lower_bound" DOUBLE PRECISION,
    "best_sequence" INTEGER,
    "best_converged" BOOLEAN,
    "best_feasible" BOOLEAN,
    "best_unserved_mw" DOUBLE PRECISION,
    "best_overload_mva" DOUBLE PRECISION,
    "best_voltage_violation_pu" DOUBLE PRECISION,
    "best_cost" DOUBLE PRECISION,
    "attempt" INTEGER NOT NULL DEFAULT 0,
    "heartbeat_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "cancel_requested" BOOLEAN NOT NULL DEFAULT false,
    "crashes" INTEGER NOT NULL DEFAULT 0,
    "strikes" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "runs_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "run_scenarios" (
    "run_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "scenario_id" INTEGER NOT NULL,

    CONSTRAINT "run_scenarios_pkey" PRIMARY KEY ("run_id","position")
);

CREATE TABLE "dispatches" (
    "run_id" INTEGER NOT NULL,
    "scenario_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "pg_mw" DOUBLE PRECISION NOT NULL,

    CONSTRAINT "dispatches_pkey" PRIMARY KEY ("run_id","scenario_id","position")
);

CREATE TABLE "solutions" (
    "cost" DOUBLE PRECISION NOT NULL,
    "overload_mva" DOUBLE PRECISION,
    "run_id" INTEGER NOT NULL,
    "sequence" INTEGER NOT NULL,
    "parent" INTEGER,
    "restart" INTEGER NOT NULL,
    "depth" INTEGER NOT NULL,
    "elapsed_seconds" REAL NOT NULL,
    "unserved_mw" REAL,
    "voltage_depression_pu" REAL,
    "voltage_excess_pu" REAL,
    "failure" SMALLINT NOT NULL,
    "converged" BOOLEAN NOT NULL,
    "feasible" BOOLEAN NOT NULL,
    "improvement" BOOLEAN NOT NULL,
    "partial" BOOLEAN NOT NULL,
    "plan" TEXT COLLATE "C" NOT NULL,

    CONSTRAINT "solutions_pkey" PRIMARY KEY ("run_id","sequence")
);

CREATE TABLE "api_keys" (
    "id" SERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "role" "api_role" NOT NULL,
    "secret_hash" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revoked_at" TIMESTAMPTZ(3),

    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "networks_parent_id_idx" ON "networks"("parent_id");

CREATE UNIQUE INDEX "buses_key_network_id_key" ON "buses"("key", "network_id");

CREATE UNIQUE INDEX "generators_key_network_id_key" ON "generators"("key", "network_id");

CREATE UNIQUE INDEX "corridors_key_network_id_key" ON "corridors"("key", "network_id");

CREATE INDEX "sources_network_id_idx" ON "sources"("network_id");

CREATE INDEX "sources_scenario_id_idx" ON "sources"("scenario_id");

CREATE INDEX "scenarios_network_id_idx" ON "scenarios"("network_id");

CREATE UNIQUE INDEX "studies_idempotency_key_key" ON "studies"("idempotency_key");

CREATE UNIQUE INDEX "runs_idempotency_key_key" ON "runs"("idempotency_key");

CREATE INDEX "runs_network_id_idx" ON "runs"("network_id");

CREATE INDEX "runs_study_id_idx" ON "runs"("study_id");

CREATE INDEX "runs_status_idx" ON "runs"("status");

CREATE INDEX "run_scenarios_scenario_id_idx" ON "run_scenarios"("scenario_id");

CREATE INDEX "solutions_improvement_idx" ON "solutions"("run_id", "sequence") WHERE (improvement);

CREATE UNIQUE INDEX "api_keys_name_key" ON "api_keys"("name");

CREATE UNIQUE INDEX "api_keys_secret_hash_key" ON "api_keys"("secret_hash");

ALTER TABLE "networks" ADD CONSTRAINT "networks_parent_id_fkey" FOREIGN KEY ("parent_id") REFERENCES "networks"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "buses" ADD CONSTRAINT "buses_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "generators" ADD CONSTRAINT "generators_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "corridors" ADD CONSTRAINT "corridors_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "import_warnings" ADD CONSTRAINT "import_warnings_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "sources" ADD CONSTRAINT "sources_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "sources" ADD CONSTRAINT "sources_scenario_id_fkey" FOREIGN KEY ("scenario_id") REFERENCES "scenarios"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "scenarios" ADD CONSTRAINT "scenarios_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "scenarios" ADD CONSTRAINT "scenarios_parent_id_fkey" FOREIGN KEY ("parent_id") REFERENCES "scenarios"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "area_scales" ADD CONSTRAINT "area_scales_scenario_id_fkey" FOREIGN KEY ("scenario_id") REFERENCES "scenarios"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "bus_overrides" ADD CONSTRAINT "bus_overrides_scenario_id_fkey" FOREIGN KEY ("scenario_id") REFERENCES "scenarios"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "generator_overrides" ADD CONSTRAINT "generator_overrides_scenario_id_fkey" FOREIGN KEY ("scenario_id") REFERENCES "scenarios"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "corridor_overrides" ADD CONSTRAINT "corridor_overrides_scenario_id_fkey" FOREIGN KEY ("scenario_id") REFERENCES "scenarios"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "studies" ADD CONSTRAINT "studies_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "runs" ADD CONSTRAINT "runs_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "runs" ADD CONSTRAINT "runs_study_id_fkey" FOREIGN KEY ("study_id") REFERENCES "studies"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "run_scenarios" ADD CONSTRAINT "run_scenarios_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "run_scenarios" ADD CONSTRAINT "run_scenarios_scenario_id_fkey" FOREIGN KEY ("scenario_id") REFERENCES "scenarios"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "dispatches" ADD CONSTRAINT "dispatches_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;
-- Prisma's schema cannot describe what follows.

-- A run only ever appends, so its key's pages need no spare room.
ALTER INDEX solutions_pkey SET (fillfactor = 100);

-- An index cannot deduplicate doubles, so these hold a cost's band, 0.01% wide, in a quarter of the room.
-- The first one's condition always holds. It keeps the planner from using the index to look up a sequence in a run that
-- is newer than the table's statistics, which would read the whole run.
CREATE INDEX solutions_cost_idx ON solutions (run_id, ((ln(greatest(cost, 1e-9)) * 10000)::integer)) WHERE cost > '-Infinity';
CREATE INDEX solutions_feasible_idx ON solutions (run_id, ((ln(greatest(cost, 1e-9)) * 10000)::integer)) WHERE feasible;

-- A plan has one character for each circuit or shunt added, in ascending order. Its variables are the corridors by
-- position, then the buses. A variable's code point is 33 + variable, skipping the 2,048 surrogates.
CREATE FUNCTION plan_character(variable integer) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN chr(variable + CASE WHEN variable + 33 < 55296 THEN 33 ELSE 2081 END);

CREATE FUNCTION plan_variable(letter text) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ascii(letter) - CASE WHEN ascii(letter) < 55296 THEN 33 ELSE 2081 END;

CREATE FUNCTION plan_variables(plan text) RETURNS TABLE (variable integer, added integer)
LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 20
BEGIN ATOMIC
  SELECT plan_variable(letter), count(*)::integer FROM unnest(string_to_array(plan, NULL)) AS letter GROUP BY letter;
END;

-- A notification is sent only if its transaction commits, so no listener hears of what a crash can lose.
CREATE FUNCTION notify_run_changed() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_notify('run_changed', json_build_object(
    'runId', NEW.id,
    'networkId', NEW.network_id,
    'studyId', NEW.study_id,
    'status', NEW.status,
    'cancelRequested', NEW.cancel_requested,
    'statusChanged', NEW.status IS DISTINCT FROM OLD.status
  )::text);
  RETURN NULL;
END;
$$;

CREATE TRIGGER run_changed AFTER INSERT OR UPDATE OF status, evaluations, cancel_requested ON runs
FOR EACH ROW EXECUTE FUNCTION notify_run_changed();
