using Hl7.Fhir.Model;
using static Hl7.Fhir.Model.Address;
using Location = Hhc.Planning.Location;

namespace Hhc.Exchange.Fhir;

/// <summary>Picks, of a Patient's addresses, the one at which they are today.</summary>
/// <param name="issues">Where what is wrong or assumed is noted.</param>
/// <param name="path">Where the addresses stand in their Bundle.</param>
internal sealed class Homes(List<FhirIssue> issues, string path, DateOnly today)
{
    public const string Geolocation = "http://hl7.org/fhir/StructureDefinition/geolocation";

    /// <summary>The best comes first.</summary>
    private enum Kind
    {
        Stay,
        Home,
        UndatedStay,
        Work,
        Postal,
    }

    /// <summary>The present home on one line, once the addresses have been read; null where it has no words.</summary>
    public string? Text { get; private set; }

    /// <summary>Whether a map can find an address that has no coordinates.</summary>
    public bool HasMap { get; init; }

    /// <summary>Null where the addresses give no location.</summary>
    /// <param name="known">Where the district has them.</param>
    public Location? Read(IEnumerable<Address?> addresses, Location? known)
    {
        Address[] all = [.. addresses.OfType<Address>().Where(one => one.Use != AddressUse.Billing)];
        Address[] former = Array.FindAll(all, one => one.Use == AddressUse.Old || one.Period.IsOver(today));
        Address[] coming = [.. all.Except(former).Where(one => one.Period.BeginsAfter(today))];
        Address[] present = [.. all.Except(former).Except(coming)];
        if (coming is [var next, ..])
        {
            Warn($"An address holds from {next.Period!.Start}, and a patient has only one. Send them again then.");
        }

        Address[] best = [.. present.GroupBy(KindOf).MinBy(kind => kind.Key) ?? Enumerable.Empty<Address>()];
        if (best.Length > 1 && best.All(one => one.Period?.Start is not null))
        {
            best = [.. best.GroupBy(one => one.Period!.Start).MaxBy(since => since.Key, StringComparer.Ordinal)!];
        }

        Location[] points = [.. best.Select(PointOf).OfType<Location>().Distinct()];
        Text = best.OrderBy(one => PointOf(one) is null).Select(TextOf).FirstOrDefault();
        bool isLookedUp = points.Length == 0 && HasMap && Text is not null;
        if (points.Length > 1 || (isLookedUp && best.Select(TextOf).Distinct().Count() > 1))
        {
            issues.Add(new(path, "Several addresses could be the present home. Give the others the use \"old\", or a "
                + "period that has ended."));
        }
        else if (points.Length == 1 || isLookedUp)
        {
            WarnOfChoice(KindOf(best[0]), present);
        }
        else if (best.Length > 0 && known?.Lat is not null
            && former.Any(one => PointOf(one) is { } at && (at.Lat, at.Lon) == (known.Lat, known.Lon)))
        {
            issues.Add(new(path, "The patient has left the address at which they are visited. Give the present one "
                + $"the extension {Geolocation}, with latitude and longitude."));
        }
        else if (all.Length > 0)
        {
            Warn("No present address has the geolocation extension, so no location changes.");
        }

        return points.FirstOrDefault();
    }

    private static Kind KindOf(Address address) => address switch
    {
        { Type: AddressType.Postal } => Kind.Postal,
        { Use: AddressUse.Work } => Kind.Work,
        { Use: AddressUse.Temp } => address.Period is null ? Kind.UndatedStay : Kind.Stay,
        _ => Kind.Home,
    };

    private static string? TextOf(Address address)
    {
        string?[] parts =
            [.. address.LineElement.Select(line => line?.Value), address.City, address.State, address.PostalCode];
        string text = address.Text ?? string.Join(", ", parts.Where(part => !string.IsNullOrWhiteSpace(part)));
        return string.IsNullOrWhiteSpace(text) ? null : text.Trim().ReplaceLineEndings(", ");
    }

    private static Location? PointOf(Address address)
    {
        Extension? point = address.ExtensionAt(Geolocation);
        double? Degrees(string name) => (double?)(point.ExtensionAt(name)?.Value as FhirDecimal)?.Value;
        return point is null ? null : new Location { Lat = Degrees("latitude"), Lon = Degrees("longitude") };
    }

    private void WarnOfChoice(Kind chosen, Address[] present)
    {
        if (chosen is Kind.Stay or Kind.UndatedStay)
        {
            Warn("Visits go to the temporary address until the Patient is sent again after the stay.");
        }
        else if (chosen != Kind.Home)
        {
            Warn("There is no home address, so visits go to the work or postal one.");
        }
        else if (present.Any(one => KindOf(one) == Kind.UndatedStay))
        {
            Warn("Visits go to the home. To have them at the temporary address, give that a period.");
        }
    }

    private void Warn(string message) => issues.Add(new(path, message, false));
}
