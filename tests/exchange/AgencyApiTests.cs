using static Hhc.Exchange.Tests.Office;

namespace Hhc.Exchange.Tests;

public sealed class AgencyApiTests(Agency agency) : IClassFixture<Agency>
{
    [Fact]
    public async Task An_agency_s_own_list_is_queried_and_once_mended_keeps_ids_and_ends_care()
    {
        const string list = "MRN;Client;Mon;Tue;Wed;Duration;Status;End date\n71;Eva Neri;x;;x;1,5;;2020-01-31\n"
            + "72;Ugo Blu;;x;;30;Deceased;";
        await agency.SendAsync(
            202, "PUT own", JsonOf(Import("Client,lat,lon,Visits\nEva Neri,45.01,9,1\nUgo Blu,45.02,9,1").Problem));

        JsonNode refusal = await agency.JsonAsync(400, "POST own/sheets", list);
        JsonNode plan = await agency.PlanAfterAsync(
            "POST own/sheets", list.Replace("1,5", "1,5 h").Replace("2020-01-31", ""));

        Assert.Equal(
            ["body, row 2, column F (Duration)", "body, row 2, column H (End date)"],
            refusal["errors"]!.AsArray().Select(error => (string)error!["field"]!).Order());
        Assert.Equal(
            ["Mon Eva Neri", "Wed Eva Neri"],
            plan["tours"]!.AsArray().SelectMany(
                tour => tour!["stops"]!.AsArray(), (tour, stop) => $"{tour!["day"]} {stop!["patient"]}").Order());
        Assert.Equal(90, (int)(await agency.JsonAsync(200, "GET own/patients/Eva%20Neri"))["needs"]![0]!["minutes"]!);
        await agency.SendAsync(404, "GET own/patients/Ugo%20Blu");
    }
}
