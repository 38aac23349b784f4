import { Command, CommanderError, InvalidArgumentError, Option } from 'commander'
import { version } from '../../package.json'
import { checkCommand } from './commands/check'
import { generateCommand } from './commands/generate'
import { snapshotCommand } from './commands/snapshot'
import { upgradeCommand } from './commands/upgrade'
import { type ExitCode, MISUSE, Stop } from './io/stop'

const FOOTER = `
What is run:
  The command runs your app's code: each store's migrations, migrate and merge, at times its
  partialize and its reducer or state creator, your config, and the modules that those import.
  With --against, it runs that commit's code too. The network is blocked meanwhile, but this is
  no sandbox: run it only on code that you trust.

Exit codes:
  0  fine
  1  a finding, or a record that cannot be upgraded
  2  a wrong call or config`

const toVersion = (text: string): number => {
  if (!text.trim() || !Number.isFinite(+text)) throw new InvalidArgumentError('It takes a number.')
  return +text
}

/** Parses the arguments, and runs the command that they name. */
export const runProgram = async (args: string[]): Promise<ExitCode> => {
  let exitCode: ExitCode = 0
  const program = new Command('carryover')
    .description(
      'Finds out in CI, not from your users, that a release would hurt their stored state.',
    )
    .version(version)
    .option('--project <path>', 'the tsconfig to find the stores by; by default tsconfig.json')
    .option(
      '--config <file>',
      'an optional config; by default carryover.config.ts, .mts, .js or .mjs',
    )
    .option('--json', 'print the result as one JSON object')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => {} })
    .addHelpText('afterAll', FOOTER)
    .exitOverride()

  program
    .command('snapshot')
    .description("record each store's current version in carryover/")
    .option(
      '--accept <id...>',
      "record that these findings are meant; 'store:code:*' is all of a kind",
    )
    .option('--against <ref>', 'first record the stores as they were at this git ref')
    // For `generate`, which records only the stores that it has dealt with.
    .addOption(new Option('--only <store...>').hideHelp())
    .action(async (_, command: Command) => {
      exitCode = await snapshotCommand(command.optsWithGlobals())
    })

  program
    .command('check')
    .description("hold every recorded version to today's types and steps")
    .option('--against <ref>', 'compare with a git commit, tag or branch, and not with snapshots')
    .option('--accept <id...>', 'let these findings pass, in this run only')
    .action(async (_, command: Command) => {
      exitCode = await checkCommand(command.optsWithGlobals())
    })

  program
    .command('generate')
    .description('write the step that resolves the findings of check, and record the result')
    .option(
      '--rename <old=new...>',
      "a field was renamed or moved: size=fontSize, 'tabs.*.url=tabs.*.href'",
    )
    .option('--remove <path...>', 'a field was removed, and its value may go')
    .option('--custom <path...>', 'a field needs a recipe, which you will finish')
    .option('--set <path=json...>', "what old records get in a new field: 'tabs.*.pinned=false'")
    .option('--map <path:old=new...>', 'what a choice that is gone becomes: theme:sepia=dark')
    .option('--store <name>', 'deal with this store alone')
    .option('--name <name>', "the step's name; by default it comes from the change")
    .option('--against <ref>', 'take the released stores from this git ref, and not from snapshots')
    .option('--dry-run', 'print the diff, and write nothing')
    .action(async (_, command: Command) => {
      exitCode = await generateCommand(command.optsWithGlobals())
    })

  program
    .command('upgrade')
    .description('upgrade one record and print it')
    .argument(
      '[file]',
      'a record, a dump of a storage, or plain JSON; - or nothing for standard input',
    )
    .option('--store <name>', 'the store, if the app has several')
    .option('--key <key>', "the record's key in a dump, where that is not the store's")
    .option('--explain', "show each step's diff")
    .option('--out <file>', 'write the record to this file')
    .option('--from <version>', 'the version of a record that has none', toVersion)
    .addOption(
      new Option('--format <format>', 'the format, where it cannot be told').choices([
        'zustand',
        'redux-persist',
        'json',
      ]),
    )
    .action(async (file: string | undefined, _, command: Command) => {
      if (file === undefined && process.stdin.isTTY) {
        throw new Stop(MISUSE, 'usage', 'Name a file to upgrade, or pipe a record in.')
      }
      exitCode = await upgradeCommand(file ?? '-', command.optsWithGlobals())
    })

  try {
    await program.parseAsync(args, { from: 'user' })
  } catch (thrown) {
    if (!(thrown instanceof CommanderError)) throw thrown
    if (thrown.exitCode === 0) return 0
    const cause =
      thrown.code === 'commander.help'
        ? 'no command was given'
        : thrown.message.replace(/^error: /, '')
    throw new Stop(
      MISUSE,
      'usage',
      `Wrong call: ${cause.replace(/\n/g, ' ').replace(/\.$/, '')}. See carryover --help.`,
    )
  }
  return exitCode
}
