using System.Net;

namespace Hhc.Dashboard.Tests;

public sealed class AccessTests(Chromium chromium, Server server) : DashboardTest(chromium, server)
{
    [Fact]
    public async Task Only_a_valid_key_signs_in_and_it_stays_out_of_the_address_and_the_cookie()
    {
        await OpenAsync("/staff", key: "not-the-key");
        await Expect("[role=alert]").ToHaveTextAsync("That key is not valid.");
        await Expect("body").Not.ToContainTextAsync("Long Street");
        await Chromium.AssertAccessibleAsync(Page);

        await SignInAsync(Server.Key);

        Assert.Equal($"{Server.Address}/districts/{District}/staff", Page.Url);
        BrowserContextCookiesResult cookie = Assert.Single(await Page.Context.CookiesAsync());
        Assert.Equal((true, SameSiteAttribute.Lax), (cookie.HttpOnly, cookie.SameSite));
        Assert.DoesNotContain(Server.Key, cookie.Value, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Signing_out_ends_the_session_for_a_copy_of_the_cookie_too()
    {
        await OpenAsync();
        string cookie = await CookieAsync();
        Assert.Equal(
            HttpStatusCode.OK, await StatusAsync(HttpMethod.Get, $"/v1/districts/{District}", ("Cookie", cookie)));

        await PressAndLeaveAsync("Sign out");

        await Expect("h1").ToHaveTextAsync("Sign in to Hhc");
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            await StatusAsync(HttpMethod.Get, $"/v1/districts/{District}", ("Cookie", cookie)));
    }

    [Fact]
    public async Task The_cookie_changes_nothing_unless_the_request_comes_from_the_dashboard()
    {
        await OpenAsync();
        (string, string) cookie = ("Cookie", await CookieAsync());
        string patient = $"/v1/districts/{District}/patients/p1";
        (string, string)[] foreign =
        [
            ("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Site", "same-site"),
            ("Origin", "http://elsewhere.example"), ("Origin", "null"), ("Accept", "*/*"),
        ];

        foreach ((string, string) header in foreign)
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await StatusAsync(HttpMethod.Delete, patient, cookie, header));
            Assert.Equal(HttpStatusCode.Forbidden, await StatusAsync(HttpMethod.Post, "/logout", cookie, header));
        }

        Assert.Equal(
            HttpStatusCode.Accepted, await StatusAsync(HttpMethod.Delete, patient, cookie, ("Origin", Server.Address)));
    }

    [Theory]
    [InlineData("//elsewhere.example/")]
    [InlineData("/districts/a\r\nSet-Cookie: a=b")]
    public async Task Signing_in_never_leads_to_another_site(string next)
    {
        using var client = new HttpClient(new HttpClientHandler { AllowAutoRedirect = false });
        client.DefaultRequestHeaders.Add("Origin", Server.Address);
        using var form = new FormUrlEncodedContent([new("key", Server.Key), new("next", next)]);

        using HttpResponseMessage response = await client.PostAsync($"{Server.Address}/login", form);

        Assert.Equal("/", response.Headers.Location?.OriginalString);
    }

    [Fact]
    public async Task A_bearer_key_opens_pages_whose_policy_allows_nothing_inline_or_foreign()
    {
        Assert.Equal(401, (await Page.GotoAsync(Server.Address))!.Status);
        await Page.SetExtraHTTPHeadersAsync([new("Authorization", $"Bearer {Server.Key}")]);

        IResponse response = (await Page.GotoAsync(Server.Address))!;

        Assert.Equal((200, "no-store"), (response.Status, response.Headers["cache-control"]));
        IEnumerable<string> sources = response.Headers["content-security-policy"].Split("; ")
            .SelectMany(directive => directive.Split(' ').Skip(1));
        Assert.Equal(["'none'", "'self'"], sources.Distinct());
    }

    [Fact]
    public async Task A_read_only_key_can_look_and_not_change()
    {
        await OpenAsync(key: Server.ReadKey);
        await Expect(".figures .value").ToHaveTextAsync(["2", "0", "1 h 20 min", "10%"]);
        await Expect("nav a")
            .ToHaveTextAsync(
                ["Plan", "Patients", "Staff", "Absences", "What if", "Learning", "Files", "History", "Settings"]);

        string[] pages =
            ["/patient?id=p1", "/operator?id=o1", "/day?operator=o1&day=Mon", "/absences", "/files", "/settings"];
        foreach (string page in pages)
        {
            Assert.Equal(200, await GoAsync(page));
            await Expect("main form :is(input, select, button):enabled").ToHaveCountAsync(0);
        }

        Assert.Equal(403, await GoAsync("/admit"));
        Assert.Equal(403, await Page.EvaluateAsync<int>(
            "async address => (await fetch(address, { method: 'DELETE' })).status",
            $"/v1/districts/{District}/patients/p1"));
    }

    private async Task<string> CookieAsync() =>
        (await Page.Context.CookiesAsync()).Select(cookie => $"{cookie.Name}={cookie.Value}").Single();

    private async Task<HttpStatusCode> StatusAsync(HttpMethod method, string path, params (string, string)[] headers)
    {
        using var client = new HttpClient(new HttpClientHandler { UseCookies = false });
        using var request = new HttpRequestMessage(method, Server.Address + path);
        foreach ((string name, string value) in headers)
        {
            request.Headers.Add(name, value);
        }

        using HttpResponseMessage response = await client.SendAsync(request);
        return response.StatusCode;
    }
}
