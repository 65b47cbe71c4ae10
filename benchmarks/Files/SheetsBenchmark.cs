using System.CommandLine;
using System.Diagnostics;
using System.Text;
using Hhc.Exchange.Sheets;
using Hhc.Exchange.Sheets.Files;
using Hhc.Planning;
using static System.FormattableString;

namespace Hhc.Benchmarks.Files;

/// <summary>Times reading synthetic patients from CSV and XLSX, up to a validated problem.</summary>
internal static class SheetsBenchmark
{
    private static readonly string[] Headings = "id name lat lon visits minutes skill days from to operator".Split(' ');

    public static Command Command()
    {
        var command = new Command("sheets", "Time and memory of reading spreadsheets, against their rows.");
        command.SetAction((_, _) => RunAsync());
        return command;
    }

    private static async Task RunAsync()
    {
        var operators = new SheetFile("operators", "id,capacity\nn1,420"u8.ToArray());
        Console.WriteLine("format  rows     wall ms  CPU ms  allocated MB");
        foreach (string format in new[] { "csv", "xlsx" })
        {
            // The first run of each format includes loading and compiling its code, as a user's does.
            foreach (int rows in new[] { 20_000, 20_000, 40_000, 80_000 })
            {
                object?[][] table = [.. Enumerable.Range(0, rows).Select(RowOf)];
                byte[] bytes = format == "xlsx"
                    ? await WorkbookWriter.WriteAsync(new Page("patients", Headings, table))
                    : Encoding.UTF8.GetBytes(string.Join('\n', table.Prepend([.. Headings]).Select(LineOf)));
                GC.Collect();
                (long start, long allocated) = (Stopwatch.GetTimestamp(), GC.GetTotalAllocatedBytes());
                TimeSpan cpu = Environment.CpuUsage.TotalTime;
                SheetImport.Read([new("patients", bytes), operators], new() { Center = Location.At(45, 9) });
                double wall = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
                cpu = Environment.CpuUsage.TotalTime - cpu;
                long megabytes = (GC.GetTotalAllocatedBytes() - allocated) >> 20;
                Console.WriteLine(
                    Invariant($"{format,-6}{rows,6}{wall,12:0}{cpu.TotalMilliseconds,8:0}{megabytes,14}"));
            }
        }
    }

    /// <summary>Beyond 20,000 rows, the same patients get further needs.</summary>
    private static object?[] RowOf(int row)
    {
        int patient = row % 20_000;
        return
        [
            Invariant($"{patient:000000}"), Invariant($"Synthetic patient {patient}"), 45 + (patient % 997 / 5000.0),
            9 + (patient % 991 / 5000.0), 1 + (row % 3), 20 + (row % 41), 1, "Mon-Fri", new ClockTime(480 + (row % 90)),
            new ClockTime(720), null,
        ];
    }

    private static string LineOf(object?[] row) => string.Join(',', row.Select(value =>
        value is ClockTime time ? Hhc.Planning.Validation.Wording.Clock(time.Minutes) : Invariant($"{value}")));
}
