using Hhc.Cli.Serve;
using Hhc.Infra.Hosting;
using Hhc.Services.Tests.Webhooks;
using Microsoft.Extensions.Time.Testing;

namespace Hhc.Services.Tests.Access;

/// <summary>People sign in at a real OpenID Connect provider.</summary>
public sealed class SignInTests(SignInTests.Office office) : IClassFixture<SignInTests.Office>
{
    private const string Begin = "/login/provider";
    private const string Nurse = """{"capacity": 60}""";

    private static readonly string[] Ada =
        ["name=Ada Lovelace", "preferred_username=ada", "roles=coordinator", "districts=north"];

    [Fact]
    public async Task Coordinator_lands_on_the_page_asked_for_and_stands_in_the_audit_trail_by_name()
    {
        using var browser = new Browser(office.Host.Address);
        office.Provider.Account = Ada;
        Answer closed = await browser.OpenAsync("/districts/north/staff");
        Assert.Contains($"href=\"{Begin}?next=%2Fdistricts%2Fnorth%2Fstaff\"", $"{closed}");

        Answer page = await browser.OpenAsync($"{Begin}?next=%2Fdistricts%2Fnorth%2Fstaff");
        Assert.Equal((401, 200, "/districts/north/staff"), (closed.Status, page.Status, browser.At.AbsolutePath));
        long revision = (await browser.FetchAsync("PUT", "/v1/districts/north/operators/ada", Nurse)).Revision;

        JsonNode entry = (await office.Host.Api.GetAsync($"north/audit?before={revision + 1}")).Json["entries"]![0]!;
        Assert.Equal("Ada Lovelace (ada)", (string?)entry["by"]);
        Assert.Contains("samesite=lax; httponly", browser.CookiesSet.Single(one => one.StartsWith('h')));
    }

    [Theory]
    [InlineData("roles=admin", "admin", 200, 202, 200, 200)]
    [InlineData("roles=admin districts=north", "coordinator", 200, 202, 403, 403)]
    [InlineData("roles=other roles=Coordinator roles=viewer districts=*", "coordinator", 200, 202, 200, 403)]
    [InlineData("+roles=coordinator +districts=north", "coordinator", 200, 202, 403, 403)]
    [InlineData("roles=viewer districts=north,south operator=west", "viewer", 200, 403, 200, 403)]
    [InlineData("roles=carer districts=north operator=west", "carer", 403, 403, 403, 403)]
    public async Task Claims_give_the_role_and_the_districts(
        string claims, string role, int reads, int writes, int readsSouth, int readsKeys)
    {
        using Browser browser = await SignInAsync(claims.Split(' '));

        JsonNode me = (await browser.FetchAsync("GET", "/v1/me")).Success().Json;

        Assert.Equal((role, role == "carer" ? "west" : null), ((string?)me["role"], (string?)me["operator"]));
        Assert.Equal(reads, (await browser.FetchAsync("GET", "/v1/districts/north")).Status);
        Assert.Equal(writes, (await browser.FetchAsync("PUT", "/v1/districts/north/operators/x", Nurse)).Status);
        Assert.Equal(readsSouth, (await browser.FetchAsync("GET", "/v1/districts/south")).Status);
        Assert.Equal(readsKeys, (await browser.FetchAsync("GET", "/v1/keys")).Status);
        Assert.Equal(403, (await browser.FetchAsync("GET", "/v1/webhooks")).Status);
    }

    [Theory]
    [InlineData("districts=north", "no role")]
    [InlineData("roles=administrator districts=north", "no role")]
    [InlineData("roles=coordinator", "no district")]
    [InlineData("roles=carer districts=* operator=west", "no district")]
    [InlineData("roles=carer districts=north", "no staff id")]
    [InlineData("roles=carer districts=north operator=west operator=east", "no staff id")]
    public async Task Account_that_lacks_a_claim_is_told_which_and_gets_nothing(string claims, string lack)
    {
        using var browser = new Browser(office.Host.Address);
        office.Provider.Account = claims.Split(' ');

        Answer page = await browser.OpenAsync(Begin);

        Assert.Equal((403, 401), (page.Status, (await browser.FetchAsync("GET", "/v1/me")).Status));
        Assert.Contains($"Your account has {lack}", $"{page}");
    }

    [Fact]
    public async Task Name_stays_text_and_cannot_pass_for_another_account()
    {
        using Browser browser = await SignInAsync("name=<b>Ada</b> (ada)\n", "roles=viewer", "districts=north");

        Assert.Equal("<b>Ada</b> ada (u-17)", (string?)(await browser.FetchAsync("GET", "/v1/me")).Json["name"]);
        Assert.Contains("&lt;b&gt;Ada", $"{await browser.OpenAsync("/")}");
    }

    [Fact]
    public async Task Another_sites_write_counts_for_nothing_and_its_page_is_never_the_next()
    {
        using var browser = new Browser(office.Host.Address);
        office.Provider.Account = Ada;

        await browser.OpenAsync($"{Begin}?next={Uri.EscapeDataString(office.Provider.Address)}");

        Assert.Equal($"{office.Host.Address}/", browser.At.AbsoluteUri);
        foreach (string site in new[] { "cross-site", "same-site" })
        {
            Assert.Equal(401, (await browser.FetchAsync("PUT", "/v1/districts/north/operators/y", Nurse, site)).Status);
            Assert.Equal(403, (await browser.FetchAsync("POST", "/logout", null, site)).Status);
        }
    }

    [Fact]
    public async Task Providers_answer_signs_in_only_the_browser_that_began_and_only_once()
    {
        using var own = new Browser(office.Host.Address);
        using var other = new Browser(office.Host.Address);
        office.Provider.Account = Ada;
        await own.StepAsync(Begin);
        await own.StepAsync(own.Next!.AbsoluteUri);
        string answer = own.Next!.AbsoluteUri;

        Assert.Equal(401, (await other.OpenAsync(answer)).Status);
        Assert.Equal(401, (await other.OpenAsync("/login/callback?code=made&state=up")).Status);
        Assert.Equal(200, (await own.OpenAsync(answer)).Status);
        Assert.Equal(401, (await own.OpenAsync(answer)).Status);
        Assert.Equal(401, (await other.FetchAsync("GET", "/v1/me")).Status);
    }

    [Fact]
    public async Task Sign_out_ends_the_session_and_the_next_sign_in_asks_the_provider_anew()
    {
        using Browser browser = await SignInAsync(Ada);
        using var copy = new Browser(office.Host.Address);
        copy.Cookies.Add(new Uri(office.Host.Address), new System.Net.Cookie(
            "hhc-session", browser.Cookies.GetAllCookies()["hhc-session"]!.Value));
        Assert.Null(office.Provider.Requests.Last().Prompt);
        Assert.Equal(200, (await copy.FetchAsync("GET", "/v1/me")).Status);

        await browser.FetchAsync("POST", "/logout");
        office.Provider.Account = null;

        Assert.Equal(401, (await copy.FetchAsync("GET", "/v1/me")).Status);
        Assert.Contains("refused, cancelled", $"{await browser.OpenAsync(Begin)}");
        Assert.Equal("login", office.Provider.Requests.Last().Prompt);
    }

    [Fact]
    public async Task Person_who_does_nothing_is_signed_out_however_much_their_page_fetches_but_a_carer_is_not()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using Embedded host = await office.StartAsync(clock, "--HHC_IDLE_MINUTES=2");
        using Browser browser = await SignInAsync(host, Ada);
        using Browser carer = await SignInAsync(host, "roles=carer", "districts=north", "operator=west");
        async Task<int> AfterAsync(int seconds, Func<Task<Answer>> request)
        {
            clock.Advance(TimeSpan.FromSeconds(seconds));
            return (await request()).Status;
        }

        Assert.Equal(200, await AfterAsync(100, () => browser.OpenAsync("/")));
        Assert.Equal(200, await AfterAsync(100, () => browser.FetchAsync("POST", "/v1/me/activity")));
        Assert.Equal(200, await AfterAsync(119, () => browser.FetchAsync("GET", "/")));
        Assert.Equal(401, await AfterAsync(1, () => browser.OpenAsync("/")));
        Assert.Equal(401, await AfterAsync(0, () => browser.FetchAsync("POST", "/v1/me/activity")));
        Assert.Equal(200, (await carer.FetchAsync("GET", "/v1/me")).Status);
    }

    [Fact]
    public async Task Sign_in_may_end_on_another_replica_behind_tls_and_sessions_end_with_the_provider()
    {
        await using Embedded one = await office.StartAsync(null, "--HHC_PUBLIC_URL=https://127.0.0.1:1");
        await using Embedded other = await office.StartAsync(null, [.. one.Settings, $"--HHC_STORE={one.Store.Path}"]);
        using var browser = new Browser(one.Address);
        office.Provider.Account = Ada;

        // The test is the proxy: it takes the browser's secure cookies to a replica on plain loopback.
        await ThroughProxyAsync(one.Address + Begin);
        await browser.StepAsync(browser.Next!.AbsoluteUri);
        Assert.StartsWith("https://127.0.0.1:1/login/callback?", browser.Next!.AbsoluteUri);
        await ThroughProxyAsync(other.Address + browser.Next.PathAndQuery);

        Assert.Equal(200, (await browser.FetchAsync("GET", "/v1/me")).Status);
        Assert.All(browser.CookiesSet, cookie => Assert.Contains("; secure", cookie));
        await other.StopAsync();
        other.Settings.Add("--HHC_OIDC_CLIENT_ID=another");
        await other.InitializeAsync();
        Assert.Equal(401, (await browser.FetchAsync("GET", $"{other.Address}/v1/me")).Status);

        async Task ThroughProxyAsync(string address)
        {
            await browser.StepAsync(address);
            browser.Cookies.GetAllCookies().ToList().ForEach(cookie => cookie.Secure = false);
        }
    }

    [Fact]
    public async Task Keys_go_on_working_while_the_provider_is_down_and_people_are_told()
    {
        await using Receiver broken = await Receiver.StartAsync();
        broken.Answers(503);
        await using Embedded host = await office.StartAsync(null, $"--HHC_OIDC_AUTHORITY={broken.Url.Split('?')[0]}");
        using var browser = new Browser(host.Address);
        using var withKey = new ApiClient(host.Address, null);

        Answer page = await browser.OpenAsync(Begin);
        (await withKey.SignInAsync(Embedded.ReadKey)).EnsureSuccessStatusCode();

        Assert.Equal(503, page.Status);
        Assert.Contains("does not answer", $"{page}");
        Assert.Equal("viewer", (string?)(await withKey.GetAsync("/v1/me")).Json["role"]);
        Assert.Equal("admin", (string?)(await host.Api.GetAsync("/v1/me")).Json["role"]);
    }

    [Theory]
    [InlineData("HHC_OIDC_AUTHORITY", "")]
    [InlineData("HHC_OIDC_AUTHORITY", "http://provider.invalid")]
    [InlineData("HHC_PUBLIC_URL", "https://hhc.invalid/under")]
    [InlineData("HHC_IDLE_MINUTES", "0")]
    public void Setting_that_cannot_work_is_named(string name, string value) => Assert.StartsWith(
        name,
        Assert.Throws<SettingException>(
            () => ServiceHost.Build(Server.All, [.. office.Host.Settings, $"--{name}={value}"])).Message);

    private Task<Browser> SignInAsync(params string[] claims) => SignInAsync(office.Host, claims);

    private async Task<Browser> SignInAsync(Embedded host, params string[] claims)
    {
        var browser = new Browser(host.Address);
        office.Provider.Account = claims;
        await browser.OpenAsync(Begin);
        return browser;
    }

    /// <summary>A provider, and services that trust it, with the districts north and south.</summary>
    public sealed class Office : IAsyncLifetime
    {
        internal LocalProvider Provider { get; private set; } = null!;

        internal Embedded Host { get; private set; } = null!;

        public async ValueTask InitializeAsync()
        {
            Provider = await LocalProvider.StartAsync();
            Host = await StartAsync(null);
            (await Host.Api.DefineAsync("north", Street.TwoEnds())).Success();
            (await Host.Api.DefineAsync("south", Street.TwoEnds())).Success();
        }

        public async ValueTask DisposeAsync()
        {
            await Host.DisposeAsync();
            await Provider.DisposeAsync();
        }

        internal async Task<Embedded> StartAsync(TimeProvider? clock, params string[] settings)
        {
            var host = new Embedded { Clock = clock ?? TimeProvider.System };
            host.Settings.AddRange([.. Provider.Settings.Select(one => $"--{one.Key}={one.Value}"), .. settings]);
            host.Settings.Add("--Logging:LogLevel:Hhc.Services.Intake.Access=Error");
            await host.InitializeAsync();
            return host;
        }
    }
}
