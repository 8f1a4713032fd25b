import { Table } from '../copy/table.js';

/** The table of one of a network's lists. */
export function partsOfNetwork<Row extends object>(name: string, types: Table<Row>['types']): Table<Row> {
  return new Table<Row>(name, 'network_id', types, true);
}
