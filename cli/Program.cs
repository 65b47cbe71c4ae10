using System.CommandLine;
using Hhc.Cli;
using Hhc.Cli.Commands;

var root = new RootCommand("Plans home health care: who visits whom, on which days and in what order.")
{
    new PlanCommand(),
    new CheckCommand(),
    new GenerateCommand(),
};

return await Invocation.RunAsync(root, args);
