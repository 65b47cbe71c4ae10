using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using static Hhc.Exchange.Sheets.Tables.Column;

namespace Hhc.Exchange.Sheets.People;

/// <summary>Addresses, phones and notes: text for the people who visit.</summary>
internal static class Contacts
{
    private static readonly Column[] AddressParts =
    [
        Offer("address", "homeaddress fulladdress streetaddress address1 addressline1 street indirizzo via adresse "
            + "anschrift strasse rue direccion domicilio calle"),
        Also("houseNumber", "housenumber houseno civico numerocivico ncivico hausnummer hausnr"),
        Also("address2", "address2 addressline2"),
        Also("town", "town city towncity comune citta localita ort wohnort stadt ville commune ciudad localidad "
            + "municipio"),
        Also("region", "state county province provincia"),
        Also("postcode", "postcode postalcode zip zipcode cap plz postleitzahl codepostal codigopostal cp"),
    ];

    public static Column[] Columns { get; } =
    [
        .. AddressParts,
        Offer("phone", "phonenumber phoneno telephone telephonenumber tel telno mobile mobilenumber cell cellphone "
            + "homephone contactnumber telefono cellulare telefon telefonnummer handy portable movil"),
    ];

    public static bool HasAddresses(Table table) => AddressParts.Any(part => table.Has(part.Key));

    /// <summary>Its parts in the order of their columns, which is the order of the country.</summary>
    public static string? Address(Table table, Row row)
    {
        string? address = null;
        string last = "";
        foreach (string key in AddressParts.Select(part => part.Key).Where(key => table.Text(row, key) is not null)
            .OrderBy(key => table.Header.Columns[key]))
        {
            bool isOneLine = (last, key) is ("address", "houseNumber") or ("houseNumber", "address");
            address += (address is null ? "" : isOneLine ? " " : ", ") + table.Text(row, key)!.ReplaceLineEndings(", ");
            last = key;
        }

        return address;
    }

    /// <summary>What all of a person's rows say under a heading, each thing once.</summary>
    public static string? Joined(Table table, List<Row> rows, string key, int most, string? old)
    {
        if (!table.Has(key))
        {
            return old;
        }

        string text = string.Join("; ", rows.Select(row => table.Text(row, key)).OfType<string>().Distinct());
        if (text.Length > most)
        {
            table.Warn(rows[0], key, $"only the first {Number(most)} characters are kept.");
            text = text[..(char.IsHighSurrogate(text[most - 1]) ? most - 1 : most)];
        }

        return text.Length > 0 ? text : null;
    }

    /// <summary>
    /// Where someone lives, and their address. Without coordinates in the sheet, they stay where they were for as long
    /// as their address is the same, and a new address has an empty location, for a map to fill.
    /// </summary>
    public static (Location? Location, string? Address) Home(Table table, List<Row> rows, Location? was, string? wasAt)
    {
        Location? given = PersonRows.Shared(table, rows, "lat", table.Where);
        string? address = !HasAddresses(table) ? wasAt
            : given is null ? PersonRows.Shared(table, rows, "address", row => Address(table, row))
            : rows.Select(row => Address(table, row)).FirstOrDefault(one => one is not null);
        if (given is not null || address is null || !HasAddresses(table))
        {
            return (PersonRows.Located(table, given, was), address);
        }

        bool stays = wasAt is null || Values.Words.Squeeze(wasAt) == Values.Words.Squeeze(address);
        return (stays || was is null ? was : new Location { Place = was.Place }, address);
    }
}
