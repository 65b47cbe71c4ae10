using System.Net;
using System.Text;
using Hhc.Cli.Serve;
using Hhc.Infra.Hosting;
using Hhc.Services.Tests.Monitoring;

namespace Hhc.Services.Tests.Faults;

public sealed class LoadLimitTests
{
    [Fact]
    public async Task Key_that_asks_too_fast_is_told_to_wait_and_slows_nobody_else()
    {
        await using Embedded host = await Embedded.StartAsync("--HHC_RATE_LIMIT=1");
        using ApiClient reader = new(host.Address, Embedded.ReadKey), stranger = new(host.Address, "guess");

        using HttpResponseMessage guess = await FirstRefusedAsync(stranger);
        using HttpResponseMessage refused = await FirstRefusedAsync(host.Api);

        Assert.Equal(TimeSpan.FromSeconds(1), refused.Headers.RetryAfter?.Delta);
        Assert.Equal("application/problem+json", refused.Content.Headers.ContentType?.MediaType);
        Assert.Equal(200, (await reader.GetAsync("")).Status);
        Assert.Equal(200, (await stranger.GetAsync("/health/live")).Status);
        var metrics = new Scrape(Encoding.UTF8.GetString((await stranger.GetAsync("/metrics")).Body));
        Assert.True(metrics["hhc_refused_requests_total{cause=\"rate\"}"] >= 2);
        await Eventually.SeenAsync(() => host.Api.GetAsync(""), answer => answer.Status == 200);
    }

    [Fact]
    public async Task Failed_sign_ins_close_the_form_to_the_right_key_too_but_not_the_api()
    {
        await using Embedded host = await Embedded.StartAsync("--HHC_SIGN_IN_LIMIT=2");
        using var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });
        browser.DefaultRequestHeaders.Add("Origin", host.Address);
        browser.DefaultRequestHeaders.Add("Accept", "text/html");
        async Task<HttpResponseMessage> SignInAsync(string key)
        {
            using var form = new FormUrlEncodedContent([new("key", key)]);
            return await browser.PostAsync($"{host.Address}/login", form);
        }

        foreach (string key in new[] { Embedded.Key, Embedded.Key, Embedded.ReadKey })
        {
            Assert.Equal(HttpStatusCode.SeeOther, (await SignInAsync(key)).StatusCode);
        }

        await Eventually.SeenAsync(() => SignInAsync("guess"), answer => (int)answer.StatusCode == 429);
        using HttpResponseMessage refused = await SignInAsync(Embedded.Key);

        Assert.Equal((429, TimeSpan.FromMinutes(1)), ((int)refused.StatusCode, refused.Headers.RetryAfter?.Delta));
        Assert.Contains("<h1>Too many requests</h1>", await refused.Content.ReadAsStringAsync());
        Assert.Equal(200, (await host.Api.GetAsync("")).Status);
    }

    [Fact]
    public async Task Write_beyond_those_in_progress_is_refused_unmade_and_plans_are_still_served()
    {
        await using Embedded host = await Embedded.StartAsync("--HHC_MOST_REQUESTS=6");
        Live district = await host.DistrictAsync(Street.TwoEnds());

        // Each counts as three: itself, and twice 256 KiB.
        using HeldRequest first = await HeldRequest.BeginAsync(host.Api, district.Id, Street.At("a", 1), 600_000);
        using HeldRequest second = await HeldRequest.BeginAsync(host.Api, district.Id, Street.At("b", 2), 600_000);
        using HttpResponseMessage refused = await host.Api.Http.DeleteAsync($"{district.Id}/patients/w");

        Assert.Equal((429, TimeSpan.FromSeconds(1)), ((int)refused.StatusCode, refused.Headers.RetryAfter?.Delta));
        Assert.Equal(1, (await district.GetAsync("plan")).Revision);
        Assert.Equal("HTTP/1.1 202 Accepted", await first.FinishAsync());
        Assert.Equal("HTTP/1.1 202 Accepted", await second.FinishAsync());
        Assert.Equal(["a", "b", "e", "w"], (await host.Api.PlanAsync(district.Id, 3)).Plan.Operators().Keys.Order());
    }

    [Fact]
    public async Task District_whose_plan_is_far_behind_takes_only_what_may_help_until_it_catches_up()
    {
        await using Embedded host = await Embedded.StartAsync("--HHC_MOST_UNPLANNED=2");
        Live slow = await host.DistrictAsync(Street.TwoEnds(), """{"when": "interval", "minutes": 10000}""");
        Live other = await host.DistrictAsync(Street.TwoEnds());

        Answer[] answers =
        [
            await slow.AdmitAsync(Street.At("a", 1)),
            await slow.AdmitAsync(Street.At("b", 2)),
            await slow.AdmitAsync(Street.At("c", 3)),
            await slow.PostAsync("tours", Street.Tours("east", ["e"], minutes: 20, count: 1)),
            await slow.DeleteAsync("patients/a"),
            await other.AdmitAsync(Street.At("c", 3)),
        ];

        Assert.Equal([202, 202, 429, 429, 202, 202], answers.Select(answer => answer.Status));
        await slow.PlanAfterAsync(slow.PostAsync("replan", """{"seconds": 0.1}"""));
        Assert.Equal(6, (await slow.AdmitAsync(Street.At("c", 3))).Revision);
    }

    [Theory]
    [InlineData("HHC_RATE_LIMIT", "0")]
    [InlineData("HHC_MOST_REQUESTS", "1,000")]
    public void Limit_that_is_no_positive_number_is_named(string name, string value)
    {
        using var store = new Folder();

        Assert.StartsWith(name, Assert.Throws<SettingException>(
            () => ServiceHost.Build(Server.All, [$"--HHC_STORE={store.Path}", $"--{name}={value}"])).Message);
    }

    private static async Task<HttpResponseMessage> FirstRefusedAsync(ApiClient api) => (await Eventually.SeenAsync(
        async () => (await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => api.Http.GetAsync(""))))
            .FirstOrDefault(answer => answer.StatusCode == HttpStatusCode.TooManyRequests),
        refused => refused is not null))!;
}
