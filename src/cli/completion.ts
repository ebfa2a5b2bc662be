import { Argument, type Command } from 'commander';

export function addCompletionCommand(program: Command): void {
  program
    .command('completion')
    .description('print a script that completes commands, options and fields in a shell')
    .addArgument(new Argument('<shell>', 'the shell').choices(['bash', 'zsh']))
    .addHelpText(
      'after',
      `
Examples:
  eval "$(nfscope completion bash)"      # in ~/.bashrc
  eval "$(nfscope completion zsh)"       # in ~/.zshrc, after compinit
  nfscope completion zsh > ~/.zfunc/_nfscope`,
    )
    .action(async (shell: 'bash' | 'zsh') => {
      const { completionScript } = await import('./completion-script.ts');
      process.stdout.write(completionScript(program, shell));
    });
}
