using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets;

/// <summary>The dates to plan, as people give them.</summary>
internal static class Horizons
{
    /// <summary>Null where the district's row gives none.</summary>
    public static Horizon? Read(Table? district, DateOrder? order)
    {
        if (district?.Rows is not [Row row, ..])
        {
            return null;
        }

        var dates = new DateCells([district.At(row, "starts"), district.At(row, "ends")], order);
        var stated = new Horizon
        {
            Starts = district.Read(row, "starts", dates.Read),
            Ends = district.Read(row, "ends", dates.Read),
            Weeks = district.Whole(row, "weeks"),
        };
        return district.HasFailed(row, "starts") || district.HasFailed(row, "ends") ? new Horizon { Weeks = 1 }
            : stated == new Horizon() ? null
            : stated.Completing(null);
    }
}
