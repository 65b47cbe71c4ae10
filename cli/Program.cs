using System.CommandLine;
using Hhc.Cli;
using Hhc.Cli.Ahead;
using Hhc.Cli.Commands;
using Hhc.Cli.History;
using Hhc.Cli.Methods;
using Hhc.Cli.Serve;
using Hhc.Cli.Study;

var root = new RootCommand("Plans home health care: who visits whom, on which days and in what order.")
{
    new PlanCommand(),
    new CoverCommand(),
    new CheckCommand(),
    new LocateCommand(),
    new EstimateCommand(),
    new LearnCommand(),
    new StaffCommand(),
    new WhatIfCommand(),
    new SplitCommand(),
    new TradeoffCommand(),
    new GenerateCommand(),
    new TemplateCommand(),
    new StudyCommand(),
    new ServeCommand(),
    new FailedCommand(),
    new BackupCommand(),
    new RestoreCommand(),
};

return await Invocation.RunAsync(root, args);
