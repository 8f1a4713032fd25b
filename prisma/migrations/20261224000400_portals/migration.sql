ALTER TABLE "sources" ADD COLUMN "findings" JSONB;

CREATE TABLE "plan_checks" (
    "run_id" INTEGER NOT NULL,
    "sequence" INTEGER NOT NULL,
    "network_id" INTEGER NOT NULL,
    "scenario_ids" INTEGER[],
    "holds" BOOLEAN,
    "message" TEXT NOT NULL,
    "checked_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE "saved_mappings" (
    "name" TEXT NOT NULL,
    "mapping" JSONB NOT NULL,
    "saved_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "saved_mappings_pkey" PRIMARY KEY ("name")
);

CREATE TABLE "refresh_schedules" (
    "id" SERIAL NOT NULL,
    "network_id" INTEGER,
    "scenario_id" INTEGER,
    "every_hours" DOUBLE PRECISION NOT NULL,
    "next_at" TIMESTAMPTZ(3) NOT NULL,
    "last_at" TIMESTAMPTZ(3),
    "last_error" TEXT,
    "last_changes" TEXT,

    CONSTRAINT "refresh_schedules_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "plan_checks_run_id_sequence_network_id_scenario_ids_key" ON "plan_checks"("run_id", "sequence", "network_id", "scenario_ids");

CREATE UNIQUE INDEX "refresh_schedules_network_id_key" ON "refresh_schedules"("network_id");

CREATE UNIQUE INDEX "refresh_schedules_scenario_id_key" ON "refresh_schedules"("scenario_id");

ALTER TABLE "plan_checks" ADD CONSTRAINT "plan_checks_run_id_sequence_fkey" FOREIGN KEY ("run_id", "sequence") REFERENCES "approvals"("run_id", "sequence") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "plan_checks" ADD CONSTRAINT "plan_checks_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "refresh_schedules" ADD CONSTRAINT "refresh_schedules_network_id_fkey" FOREIGN KEY ("network_id") REFERENCES "networks"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "refresh_schedules" ADD CONSTRAINT "refresh_schedules_scenario_id_fkey" FOREIGN KEY ("scenario_id") REFERENCES "scenarios"("id") ON DELETE CASCADE ON UPDATE CASCADE;
