import { type Command, Option } from 'commander';
import { counted } from '../../formats/words.js';
import type { HeadingMapping } from '../../formats/read.js';
import { GAP_RULES, type SeriesOptions, STAMP_MEANINGS } from '../../formats/series/options.js';
import type { SeriesSummary } from '../../grid/series/series.js';
import { parseMapping } from '../headings/flag.js';
import { settingOption } from '../problem/options.js';

export const SERIES_HELP = 'a table of hourly demand or renewable output, or a folder of them, with its subfolders';

export type SeriesFlags = Omit<SeriesOptions, 'columns' | 'tables'> & { seriesColumn?: HeadingMapping[] };

export function addSeriesOptions(command: Command): Command {
  const choice = (name: string, help: string, choices: readonly string[]): Option =>
    settingOption(name, { label: name, help, type: 'choice', choices, default: null });
  const mappingHelp =
    "how to read a column, or a name in a long table: '[FILE:]HEADING=MEANING[:UNIT]', such as 'North=area 1 demand', " +
    "'wind.csv:*=output:pu' or 'Notes=ignore'; may be repeated";
  const mapping = new Option('--series-column <mapping>', mappingHelp);
  return command
    .optionsGroup('Reading the series:')
    .option(
      '--time-zone <zone>',
      'of times without an offset, such as America/Denver or UTC-7 (default: a clock that never changes)',
    )
    .addOption(choice('stamps', 'which end of its interval a time is, where no heading says', STAMP_MEANINGS))
    .addOption(choice('gaps', 'what to do about hours without a value, by default the first', GAP_RULES))
    .option('--first-day <date>', 'the day of the first hour, for tables that only number their hours')
    .addOption(mapping.argParser((text, earlier: HeadingMapping[] = []) => [...earlier, parseMapping(text)]))
    .optionsGroup('Options:');
}

export function seriesOptionsOf({ timeZone, stamps, gaps, firstDay, seriesColumn }: SeriesFlags): SeriesOptions {
  return { timeZone, stamps, gaps, firstDay, columns: seriesColumn };
}

export function describeSeries({ hours, firstHour, lastHour, demandProfiles, outputProfiles }: SeriesSummary): string {
  const profiles = `${counted(demandProfiles, 'profile')} of demand and ${outputProfiles} of renewable output`;
  return `The series has ${counted(hours, 'hour')}, from ${firstHour} to ${lastHour}, with ${profiles}.`;
}
