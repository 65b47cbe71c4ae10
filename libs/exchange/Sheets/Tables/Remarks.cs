using Hhc.Exchange.Sheets.Files;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>The faults and warnings of one reading. It goes on past a fault, so that all are shown at once.</summary>
internal sealed class Remarks
{
    private readonly List<InputFault> faults = [];
    private readonly List<(string Text, string Kind)> warnings = [];

    /// <summary>Many of one kind do not crowd out the others.</summary>
    public IReadOnlyList<string> Warnings =>
        [.. warnings.GroupBy(one => one.Kind, one => one.Text).SelectMany(ProblemWarnings.Capped)];

    public List<ReadColumn> Columns { get; } = [];

    public void Warn(string warning) => Warn(warning, "");

    public void Warn(string warning, string kind) => warnings.Add((warning, kind));

    public void Fail(InputFault fault)
    {
        faults.Add(fault);
        if (faults.Count >= Limits.Faults)
        {
            StopAtFaults();
        }
    }

    /// <summary>For what is wrong with no one cell.</summary>
    public void Fail(string file, string message) => Fail(new InputFault(1, 1, "", message) { File = file });

    /// <param name="column">From 0; negative for the whole row.</param>
    public void Fail(Sheet sheet, int row, int column, string? heading, string message)
    {
        string place = (sheet.Name is null ? "" : $"sheet {Quote(sheet.Name)}, ") + $"row {row}"
            + (column < 0 ? "" : $", column {Sheet.Letters(column)}") + (heading is null ? "" : $" ({heading})");
        Fail(new InputFault(row, Math.Max(column, 0) + 1, place, message) { File = sheet.File });
    }

    /// <exception cref="InvalidInputException">There are faults.</exception>
    public void StopAtFaults()
    {
        if (faults.Count > 0)
        {
            throw new InvalidInputException(
                [.. faults.GroupBy(fault => fault.File).SelectMany(file => file.OrderBy(fault => fault.Line))]);
        }
    }
}
