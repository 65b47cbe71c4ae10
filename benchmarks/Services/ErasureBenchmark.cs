using System.CommandLine;
using System.Diagnostics;
using Hhc.Infra.Storage;
using Hhc.Planning;
using Hhc.Planning.Generation;
using Hhc.Services.Tests.Faults.Run;
using Hhc.Services.Tests.Rig;

namespace Hhc.Benchmarks.Services;

/// <summary>Times one district's writes while patients of another are erased from a large SQLite file.</summary>
internal sealed class ErasureBenchmark : Command
{
    private const int Erasures = 3;

    private readonly Option<int> size =
        new("--mib") { Description = "The size of intake's file.", DefaultValueFactory = _ => 200 };

    public ErasureBenchmark()
        : base("erasure", "The latency of writes during an erasure.")
    {
        Add(size);
        SetAction((given, cancel) => RunAsync(given.GetValue(size), cancel));
    }

    private static async Task RunAsync(int mebibytes, CancellationToken cancel)
    {
        using Installation installation = Installation.Embedded(null);
        await FillAsync(installation.Store.Path, mebibytes, cancel);
        await installation.StartAsync(["serve"]);
        ApiClient api = installation.Doors[0];
        Problem problem = WeekGenerator.Generate(new WeekRecipe { Patients = 20 });
        await api.PlanAfterAsync("north", api.DefineAsync("north", problem));
        await api.PlanAfterAsync("south", api.DefineAsync("south", problem));

        Patient edited = problem.Patients[0];
        await WriteDuringAsync(Task.Delay(3000, cancel), api, edited);
        ServicesBenchmark.Report("no erasure", await WriteDuringAsync(Task.Delay(5000, cancel), api, edited));
        foreach (Patient patient in problem.Patients.Take(Erasures))
        {
            var watch = Stopwatch.StartNew();
            List<double> latencies = await WriteDuringAsync(EraseAsync(api, patient.Id), api, edited);
            long stored = new FileInfo(installation.Store["intake.db"]).Length >> 20;
            ServicesBenchmark.Report($"an erasure of {watch.Elapsed.TotalSeconds:F1} s, file {stored} MiB", latencies);
        }
    }

    /// <summary>Each mebibyte is one large document and many small ones.</summary>
    private static async Task FillAsync(string folder, int mebibytes, CancellationToken cancel)
    {
        using IDocumentStore store = Stores.Open(folder, "intake", durable: false);
        for (int round = 0; round < mebibytes; round++)
        {
            await Task.WhenAll(Enumerable.Range(0, 128).Select(number =>
                store.InsertAsync($"filler/other/{round}/{number}", new byte[number == 0 ? 512 << 10 : 4000], cancel)));
        }
    }

    private static async Task EraseAsync(ApiClient api, string patient)
    {
        long revision = (await api.PostAsync($"north/patients/{patient}/erase", "")).Revision;
        while (!(bool)(await api.GetAsync($"north/erasures/{revision}?wait=30")).Success().Json["complete"]!)
        {
            Console.WriteLine("The erasure goes on.");
        }
    }

    /// <summary>Renames a patient of the other district every 50 ms, and gives each one's milliseconds.</summary>
    private static async Task<List<double>> WriteDuringAsync(Task other, ApiClient api, Patient patient)
    {
        List<double> latencies = [];
        while (!other.IsCompleted)
        {
            var watch = Stopwatch.StartNew();
            (await api.AdmitAsync("south", patient with { Name = $"{Guid.NewGuid()}" })).Success();
            latencies.Add(watch.Elapsed.TotalMilliseconds);
            await Task.Delay(50);
        }

        await other;
        return latencies;
    }
}
