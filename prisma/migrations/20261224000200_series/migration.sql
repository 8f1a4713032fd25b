ALTER TABLE "sources" ADD COLUMN     "series_id" INTEGER;

CREATE TABLE "series" (
    "id" SERIAL NOT NULL,
    "network_id" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "time_zone" TEXT,
    "hours" INTEGER NOT NULL,
    "first_hour" TEXT NOT NULL,
    "last_hour" TEXT NOT NULL,
    "starts" TIMESTAMPTZ(0)[],
    "warnings" JSONB NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "series_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "profiles" (
    "series_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "quantity" TEXT NOT NULL,
    "scope" TEXT NOT NULL,
    "key" TEXT,
    "min_mw" DOUBLE PRECISION NOT NULL,
    "max_mw" DOUBLE PRECISION NOT NULL,
    "energy_mwh" DOUBLE PRECISION NOT NULL,
    "mw" REAL[],

    CONSTRAINT "profiles_pkey" PRIMARY KEY ("series_id","position")
);

CREATE TABLE "planned_hours" (
    "scenario_id" INTEGER NOT NULL,
    "hour" INTEGER NOT NULL,

    CONSTRAINT "planned_hours_pkey" PRIMARY KEY ("scenario_id")
);

CREATE TABLE "hourly_studies" (
    "study_id" INTEGER NOT NULL,
    "series_id" INTEGER NOT NULL,
    "scenario_ids" INTEGER[],
    "demand_scale" DOUBLE PRECISION NOT NULL,
    "typical_hours" INTEGER NOT NULL,
    "stressed_hours" INTEGER NOT NULL,
    "added_hours" INTEGER NOT NULL,
    "max_rounds" INTEGER NOT NULL,
    "strategy" "strategy" NOT NULL,
    "max_seconds" DOUBLE PRECISION,
    "max_evaluations" INTEGER,
    "stop_reason" TEXT,

    CONSTRAINT "hourly_studies_pkey" PRIMARY KEY ("study_id")
);

CREATE TABLE "hourly_rounds" (
    "run_id" INTEGER NOT NULL,
    "study_id" INTEGER NOT NULL,
    "number" INTEGER NOT NULL,
    "total_cost" DOUBLE PRECISION,

    CONSTRAINT "hourly_rounds_pkey" PRIMARY KEY ("run_id")
);

CREATE TABLE "hourly_checks" (
    "run_id" INTEGER NOT NULL,
    "scenario_id" INTEGER NOT NULL,
    "hours" INTEGER NOT NULL,
    "checked_hours" INTEGER NOT NULL,
    "failing_hours" INTEGER NOT NULL,
    "unmendable_hours" INTEGER NOT NULL,
    "demand_mwh" DOUBLE PRECISION NOT NULL,
    "losses_mwh" DOUBLE PRECISION NOT NULL,
    "unserved_mwh" DOUBLE PRECISION NOT NULL,
    "overload_mvah" DOUBLE PRECISION NOT NULL,
    "shed_mwh" DOUBLE PRECISION NOT NULL,
    "renewable_mwh" DOUBLE PRECISION NOT NULL,
    "curtailed_mwh" DOUBLE PRECISION NOT NULL,
    "operating_cost" DOUBLE PRECISION,
    "no_load_cost" DOUBLE PRECISION,

    CONSTRAINT "hourly_checks_pkey" PRIMARY KEY ("run_id","scenario_id")
);

CREATE TABLE "failing_hours" (
    "run_id" INTEGER NOT NULL,
    "scenario_id" INTEGER NOT NULL,
    "hour" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "contingency" TEXT,
    "limit" TEXT NOT NULL,
    "element" TEXT,
    "value" DOUBLE PRECISION NOT NULL,
    "bound" DOUBLE PRECISION NOT NULL,
    "failing_cases" INTEGER NOT NULL,
    "unserved_mw" DOUBLE PRECISION NOT NULL,
    "overload_mva" DOUBLE PRECISION NOT NULL,
    "voltage_violation_pu" DOUBLE PRECISION NOT NULL,
    "cause" TEXT,
    "same_as" TEXT,

    CONSTRAINT "failing_hours_pkey" PRIMARY KEY ("run_id","scenario_id","hour")
);

CREATE TABLE "duration_curves" (
    "run_id" INTEGER NOT NULL,
    "scenario_id" INTEGER NOT NULL,
    "position" INTEGER NOT NULL,
    "corridor" INTEGER NOT NULL,
    "capacity_mva" DOUBLE PRECISION,
    "max_loading" DOUBLE PRECISION,
    "congested_hours" INTEGER NOT NULL,
    "overloaded_hours" INTEGER NOT NULL,
    "flow_mva" REAL[],

    CONSTRAINT "duration_curves_pkey" PRIMARY KEY ("run_id","scenario_id","position")
);

CREATE INDEX "series_network_id_idx" ON "series"("network_id");

CREATE INDEX "hourly_studies_series_id_idx" ON "hourly_studies"("series_id");

CREATE UNIQUE INDEX "hourly_rounds_study_id_number_key" ON "hourly_rounds"("study_id", "number");

CREATE INDEX "sources_series_id_idx" ON "sources"("series_id");

ALTER TABLE "sources" ADD CONSTRAINT "sources_series_id_fkey" FOREIGN KEY ("series_id") REFERENCES "series"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "series" ADD CONSTRAINT "series_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "profiles" ADD CONSTRAINT "profiles_series_id_fkey" FOREIGN KEY ("series_id") REFERENCES "series"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "planned_hours" ADD CONSTRAINT "planned_hours_scenario_id_fkey" FOREIGN KEY ("scenario_id") REFERENCES "scenarios"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "hourly_studies" ADD CONSTRAINT "hourly_studies_study_id_fkey" FOREIGN KEY ("study_id") REFERENCES "studies"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "hourly_studies" ADD CONSTRAINT "hourly_studies_series_id_fkey" FOREIGN KEY ("series_id") REFERENCES "series"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "hourly_rounds" ADD CONSTRAINT "hourly_rounds_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "runs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "hourly_rounds" ADD CONSTRAINT "hourly_rounds_study_id_fkey" FOREIGN KEY ("study_id") REFERENCES "hourly_studies"("study_id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "hourly_checks" ADD CONSTRAINT "hourly_checks_run_id_fkey" FOREIGN KEY ("run_id") REFERENCES "hourly_rounds"("run_id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "failing_hours" ADD CONSTRAINT "failing_hours_run_id_scenario_id_fkey" FOREIGN KEY ("run_id", "scenario_id") REFERENCES "hourly_checks"("run_id", "scenario_id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "duration_curves" ADD CONSTRAINT "duration_curves_run_id_scenario_id_fkey" FOREIGN KEY ("run_id", "scenario_id") REFERENCES "hourly_checks"("run_id", "scenario_id") ON DELETE CASCADE ON UPDATE CASCADE;
