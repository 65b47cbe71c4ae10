using System.Text;

namespace Hhc.Dashboard.Tests;

public sealed class FilesTests(Chromium chromium, Server server) : DashboardTest(chromium, server)
{
    [Fact]
    public async Task An_upload_shows_its_faults_then_its_preview_and_changes_nothing_until_it_is_applied()
    {
        await OpenAsync("/files");
        await PreviewAsync(("list.csv", "Patient ID;Name;Visits per week\np1;<b>Iris</b>;x"));
        await Expect(".problem").ToContainTextAsync("list.csv, row 2, column C (Visits per week): \"x\" is not");

        await PreviewAsync(("list.csv", "Patient ID;Name;Visits per week;Shoe size\np1;<b>Iris</b>;1;555"));

        await Expect("[data-preview]").ToContainTextAsync("0 new, 1 changed, 0 leaving, 3 unchanged");
        await Expect("[data-people] td:first-child").ToHaveTextAsync("<b>Iris</b> (patient p1)");
        await Expect("[data-preview] li").ToContainTextAsync("Shoe size");
        await Expect("[data-columns] td:nth-child(3)").ToContainTextAsync(["id", "name", "visits a week", "Not read"]);
        await Chromium.AssertAccessibleAsync(Page);
        Assert.Equal("Iris", (string)(await GetAsync("patients/p1"))["name"]!);
        await PressAndLeaveAsync("Apply");
        Assert.Equal("<b>Iris</b>", (string)(await GetAsync("patients/p1"))["name"]!);
    }

    [Fact]
    public async Task The_preview_shows_whom_a_status_takes_out_of_the_district()
    {
        await OpenAsync("/files");

        await PreviewAsync(("assistiti.csv", "Codice paziente;Frequenza;Stato\np1;2 volte a settimana;Dimessa"));

        await Expect("[data-preview]").ToContainTextAsync("0 new, 0 changed, 1 leaving");
        await Expect("[data-preview] li").ToContainTextAsync("column C (Stato): \"Dimessa\", so \"p1\" leaves");
    }

    [Fact]
    public async Task Two_files_make_a_new_district()
    {
        await Page.GotoAsync($"{Server.Address}/import");
        await SignInAsync(Server.Key);
        await Field("Short name").FillAsync(District);
        await Page.Locator("[name=weeks]").SelectOptionAsync("");
        await Field("Office, if no sheet gives it").FillAsync("45, 9");

        await PreviewAsync(("p.csv", "id,lat,lon,visits\n007,45.01,9,2"), ("o.csv", "id,capacity\nn1,400"));
        await PressAndLeaveAsync("Apply");

        Assert.Equal(2, (await GetAsync("plan?revision=1&wait=60"))["tours"]!.AsArray().Count);
        await GoAsync("/files");
        IDownload roster = await Page.RunAndWaitForDownloadAsync(() => Page.GetByText("CSV roster").ClickAsync());
        Assert.Contains(",007,", await File.ReadAllTextAsync(await roster.PathAsync()));
    }

    [Fact]
    public async Task Files_make_a_dated_district_unless_told_otherwise()
    {
        await Page.GotoAsync($"{Server.Address}/import");
        await SignInAsync(Server.Key);
        await Field("Short name").FillAsync(District);
        await Field("Office, if no sheet gives it").FillAsync("45, 9");

        await PreviewAsync(("p.csv", "id,lat,lon,visits\n007,45.01,9,2"), ("o.csv", "id,capacity\nn1,400"));
        await PressAndLeaveAsync("Apply");

        await Expect(".dates a").ToHaveCountAsync(28);
    }

    private async Task PreviewAsync(params (string Name, string Text)[] files)
    {
        await Field("Spreadsheets").SetInputFilesAsync(files.Select(file =>
            new FilePayload { Name = file.Name, MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes(file.Text) }));
        await Button("Preview").ClickAsync();
    }
}
