using System.CommandLine;
using Hhc.Benchmarks.Files;
using Hhc.Benchmarks.Learning;
using Hhc.Benchmarks.Maps;
using Hhc.Benchmarks.Planning;
using Hhc.Benchmarks.Services;

var root = new RootCommand("Hhc's benchmarks. Run them one at a time, with nothing else running.")
{
    WeeksBenchmark.Command(),
    PublicBenchmark.Hhcrsp.Command(),
    PublicBenchmark.Uhhc.Command(),
    CoversBenchmark.Command(),
    ChurnBenchmark.Command(),
    LearningBenchmark.Command(),
    SheetsBenchmark.Command(),
    MapsBenchmark.Command(),
    ServicesBenchmark.Command(),
};
return await root.Parse(args).InvokeAsync();
