using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets;

/// <summary>The settings of the policy that the district's row can give.</summary>
internal static class PolicyCells
{
    /// <summary>An empty cell leaves a setting as it is.</summary>
    public static Policy Read(Table table, Row row, Policy policy)
    {
        double? Cost(string name) => table.Read(row, $"{name}Cost", NumberCell.Cost);
        Costs costs = policy.Costs;
        double[]? levels = null;
        if (table.Text(row, "levelCosts") is { } text && (levels = WordCells.Costs(text)) is null)
        {
            table.Fail(row, "levelCosts", $"{Quote(text)} is not a cost for each level, such as 0; 0.05; 0.1.");
        }

        policy = policy.Stating(
            table.Read(row, "objective", WordCells.Choice<Objective>),
            table.Read(row, "serve", WordCells.Choice<ServePolicy>));
        return policy with
        {
            Steady = Lengths.Read(table, row, "steady") ?? policy.Steady,
            NoticeHours = table.Read(row, "noticeHours", cell => NumberCell.Minutes(cell, 60, 0)) / 60
                ?? policy.NoticeHours,
            ToldMinutes = table.Minutes(row, "toldMinutes", most: 0) ?? policy.ToldMinutes,
            Continuity = table.Read(row, "continuity", WordCells.Choice<Continuity>) ?? policy.Continuity,
            MaxOperators = table.Whole(row, "maxOperators") ?? policy.MaxOperators,
            Windows = table.Read(row, "windows", WordCells.Choice<WindowPolicy>) ?? policy.Windows,
            Costs = costs with
            {
                Lateness = Cost("lateness") ?? costs.Lateness,
                MaxLateness = Cost("maxLateness") ?? costs.MaxLateness,
                Overtime = Cost("overtime") ?? costs.Overtime,
                Unpreferred = Cost("unpreferred") ?? costs.Unpreferred,
                Waiting = Cost("waiting") ?? costs.Waiting,
                NewFace = Cost("newFace") ?? costs.NewFace,
                NewDay = Cost("newDay") ?? costs.NewDay,
                Levels = levels is null || levels.SequenceEqual(costs.Levels ?? []) ? costs.Levels : levels,
            },
        };
    }

    /// <summary>The column of a setting, from the steps of its path below the policy.</summary>
    public static string ColumnOf(string[] steps) => steps switch
    {
        ["costs", "levels", ..] => "levelCosts",
        ["costs", var name] => $"{name}Cost",
        _ => steps[0],
    };
}
