-- A value that is added to an enum cannot be used in the same transaction, which a restore needs. So the type is replaced.
-- The view lets go of the column meanwhile, and is never dropped, so that it keeps what users granted or built on it.
ALTER TYPE stop_reason RENAME TO earlier_stop_reason;
CREATE TYPE stop_reason AS ENUM (
  'FINISHED', 'OPTIMAL', 'INFEASIBLE', 'MAX_EVALUATIONS', 'MAX_SECONDS', 'CANCELLED',
  'MAX_STORAGE', 'LOW_DISK_SPACE', 'MAX_SEQUENCE'
);
DO $$
DECLARE
  definition text := pg_get_viewdef('reporting.runs');
BEGIN
  EXECUTE 'CREATE OR REPLACE VIEW reporting.runs AS ' || replace(definition, 'r.stop_reason', 'NULL');
  ALTER TABLE runs ALTER COLUMN stop_reason TYPE stop_reason USING stop_reason::text::stop_reason;
  EXECUTE 'CREATE OR REPLACE VIEW reporting.runs AS ' || definition;
END;
$$;
DROP TYPE earlier_stop_reason;

ALTER TABLE studies ADD COLUMN rounds integer NOT NULL DEFAULT 1;

ALTER TABLE runs
  ADD COLUMN round integer NOT NULL DEFAULT 1,
  ADD COLUMN waiting boolean NOT NULL DEFAULT false,
  ADD COLUMN threads integer,
  ADD COLUMN host text,
  ADD COLUMN threads_wanted integer,
  ADD COLUMN thread_share integer,
  ADD COLUMN sweep_solved integer,
  ADD COLUMN sweep_total integer;

CREATE TRIGGER sweep_changed AFTER UPDATE OF sweep_solved ON runs FOR EACH ROW
WHEN (OLD.status = NEW.status AND OLD.sweep_solved IS DISTINCT FROM NEW.sweep_solved)
EXECUTE FUNCTION notify_run_changed();

CREATE TABLE checkpoints (
  run_id integer PRIMARY KEY REFERENCES runs (id) ON DELETE CASCADE ON UPDATE CASCADE,
  evaluations integer NOT NULL,
  nodes double precision NOT NULL,
  state bytea NOT NULL
);
