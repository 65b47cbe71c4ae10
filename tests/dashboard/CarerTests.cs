using System.Text.RegularExpressions;
using ZXing.Common;

namespace Hhc.Dashboard.Tests;

public sealed partial class CarerTests(Chromium chromium, Server server) : DayTest(chromium, server)
{
    [Fact]
    public async Task A_carer_opens_their_code_checks_in_without_signal_and_the_board_shows_the_true_time()
    {
        await OpenLinkAsync();
        await Expect("details[open] h3 bdi").ToHaveTextAsync(["Iris"]);
        await Expect("details[open] .card").ToContainTextAsync("10 Long Street07700 900010Ask for Iris.");
        await Expect("main").Not.ToContainTextAsync("Joan");
        Assert.EndsWith("/carer", Page.Url, StringComparison.Ordinal);
        await Chromium.AssertAccessibleAsync(Page);
        await Page.EvaluateAsync("navigator.serviceWorker.ready.then(() => true)");

        await Page.Context.SetOfflineAsync(true);
        DateTimeOffset pressed;
        try
        {
            await Page.ReloadAsync();
            await Button("Arrived: Iris").ClickAsync();
            pressed = DateTimeOffset.UtcNow;
            await Page.ReloadAsync();
            await Expect("#signal").ToContainTextAsync("1 check-in waits to be sent");
            Assert.Null((await VisitAsync("p1"))["arrived"]);
        }
        finally
        {
            await Page.Context.SetOfflineAsync(false);
        }

        await Expect("#signal").ToBeEmptyAsync();
        Assert.InRange((DateTimeOffset)(await VisitAsync("p1"))["arrived"]!, pressed.AddMinutes(-1), pressed);

        await GoAsync("");
        await Assertions.Expect(Round("Ada")).ToContainTextAsync("Under way");
        await Server.CallAsync(HttpMethod.Post, $"{District}/visits/{(await VisitAsync("p1"))["id"]}/events",
            new { id = "second", kind = "left", at = DateTimeOffset.UtcNow });
        await Assertions.Expect(Round("Ada")).ToContainTextAsync("Done");
    }

    [Fact]
    public async Task The_phone_tells_what_changed_and_is_cleared_by_signing_out_or_by_the_office()
    {
        string link = await OpenLinkAsync();
        await Expect("details[open] h3 bdi").ToHaveTextAsync(["Iris"]);
        await ChangeVisitAsync("p1", "move", new { @operator = "o2", start = "11:00" });

        await Button("Arrived: Iris").ClickAsync();

        await Expect("#news li")
            .ToContainTextAsync(["The office did not get “Arrived” for Iris", "No longer yours: Iris"]);
        await Button("Got it").ClickAsync();
        await Expect("#news").ToBeHiddenAsync();
        await Button("Sign out").ClickAsync();
        await ExpectClearedAsync();

        await Page.GotoAsync(link);
        await Expect("#rounds").ToContainTextAsync("Iris");
        await GoAsync("/operator?id=o1");
        await PressAndLeaveAsync("End the link and clear the phone");
        await Page.GotoAsync($"{Server.Address}/carer");
        await ExpectClearedAsync();
    }

    [GeneratedRegex(@"M(\d+) (\d+)")]
    private static partial Regex Square();

    private async Task ExpectClearedAsync()
    {
        await Expect("#stranger").ToBeVisibleAsync();
        await Expect("#rounds").ToBeEmptyAsync();
        Assert.Equal(0, await Page.EvaluateAsync<int>("localStorage.length"));
    }

    /// <summary>
    /// Makes Ada's link, reads it back from the code that is drawn, and opens it at the size of a phone.
    /// </summary>
    private async Task<string> OpenLinkAsync()
    {
        await OpenAsync("/operator?id=o1", Day());
        await Page.EvaluateAsync("localStorage.clear()");
        await Button("Make a link").ClickAsync();
        await Expect(".qr").ToBeVisibleAsync();
        (int X, int Y)[] squares =
        [
            .. Square().Matches((await Page.Locator(".qr path").GetAttributeAsync("d"))!)
                .Select(square => (int.Parse(square.Groups[1].Value, null), int.Parse(square.Groups[2].Value, null))),
        ];
        var code = new BitMatrix(squares.Max(square => square.X) + 1);
        Array.ForEach(squares, square => code[square.X, square.Y] = true);
        string link = new ZXing.QrCode.Internal.Decoder().decode(code, null).Text;
        await Page.SetViewportSizeAsync(375, 740);
        await Page.GotoAsync(link);
        return link;
    }
}
