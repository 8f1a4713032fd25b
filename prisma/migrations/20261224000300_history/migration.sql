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
