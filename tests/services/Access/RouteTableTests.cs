using System.Text.RegularExpressions;
using Hhc.Services.Intake.Access;
using Microsoft.AspNetCore.Routing;

namespace Hhc.Services.Tests.Access;

/// <summary>Walks every route that the host has, so a new one is tested without being listed.</summary>
public sealed partial class RouteTableTests(Embedded host)
{
    /// <summary>These show no district. The gRPC calls have a port, a key and tests of their own.</summary>
    private static readonly string[] Open =
    [
        "/health", "/health/live", "/health/ready", "/metrics", "/openapi/{documentName}.json",
        "/assets/{version}/{name}", "/login", "/logout", "/carer", "/carer-worker.js",
    ];

    [Fact]
    public async Task Every_route_that_shows_or_changes_data_needs_a_key_in_a_header()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        using var stranger = new ApiClient(host.Address, Embedded.Key[..^1]);
        using var anonymous = new ApiClient(host.Address, null);
        foreach (Route route in Routes())
        {
            string path = route.PathIn(district.Id);
            int[] statuses =
            [
                await StatusAsync(stranger, route.Method, path),
                await StatusAsync(anonymous, route.Method, path.ToUpperInvariant()),
                await StatusAsync(anonymous, route.Method, $"{path}?key={Embedded.Key}&access_token={Embedded.Key}"),
            ];
            Assert.True(statuses.All(status => status == 401), $"{route}: {string.Join(' ', statuses)}");
        }
    }

    [Fact]
    public async Task Read_only_key_reaches_every_route_that_looks_and_none_that_changes()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        using var reader = new ApiClient(host.Address, Embedded.ReadKey);
        foreach (Route route in Routes().Where(route => route.IsApi))
        {
            bool looks = (route.Method == "GET" || route.Has<ChangesNothing>()) && !route.Has<ManagesKeys>();
            int status = await StatusAsync(reader, route.Method, route.PathIn(district.Id));
            Assert.True(looks ? status is not (401 or 403) : status == 403, $"{route}: {status}");
        }

        Assert.Equal(1, await district.RevisionAsync());
    }

    [Fact]
    public async Task Limited_key_reaches_no_route_of_another_district_and_sees_it_in_no_list()
    {
        Live own = await host.DistrictAsync(Street.TwoEnds() with { Name = "Our valley" });
        Live other = await host.DistrictAsync(Street.TwoEnds() with { Name = "Their valley" });
        using ApiClient limited = await host.NamedKeyAsync($"only-{own.Id}", "full", own.Id);
        foreach (Route route in Routes())
        {
            int status = await StatusAsync(limited, route.Method, route.PathIn(other.Id));
            if (route.NamesDistrict || route.Has<ManagesKeys>())
            {
                Assert.True(status == (route.IsApi ? 403 : 404), $"{route}: {status}");
            }
            else
            {
                Assert.DoesNotContain("Their valley", $"{await limited.SendAsync(route.Method, route.Pattern)}");
            }
        }

        Assert.Equal(own.Id, (string?)Assert.Single((await limited.GetAsync("")).Json["districts"]!.AsArray())!["id"]);
        Assert.Contains("Our valley", $"{await limited.GetAsync("/")}");
        Assert.Equal(200, (await limited.GetAsync($"/districts/{own.Id}")).Status);
        Assert.Equal(200, (await limited.GetAsync("/v1/template.xlsx")).Status);
        Assert.Equal(202, (await limited.DeleteAsync($"{own.Id}/patients/w")).Status);
        Assert.Equal(1, await other.RevisionAsync());
    }

    [Fact]
    public async Task Carers_key_reaches_no_route_or_page_that_is_not_marked_for_carers()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        using ApiClient carer = await host.CarerKeyAsync("west", district.Id);
        using var phone = new ApiClient(host.Address, null);
        (await phone.SignInAsync(Credentials.KeyOf(carer))).Dispose();
        foreach (Route route in Routes().Where(route => !route.Has<OpenToCarers>()))
        {
            foreach (ApiClient client in new[] { carer, phone }.Take(route.Method == "GET" ? 2 : 1))
            {
                int status = await StatusAsync(client, route.Method, route.PathIn(district.Id));
                Assert.True(status == (route.IsApi ? 403 : 401), $"{route}: {status}");
            }
        }

        Assert.Equal(
            $$"""200 {"name":"west-of-{{district.Id}}","role":"carer","districts":["{{district.Id}}"],"""
                + "\"operator\":\"west\"}",
            $"{await phone.GetAsync("/v1/me")}");
        Assert.Contains("signed in as a carer", $"{await phone.GetAsync($"/districts/{district.Id}")}");
    }

    [Theory]
    [InlineData("{own}/../{other}", 403)]
    [InlineData("{own}/%2E%2E/{other}/plan", 403)]
    [InlineData("{own}%2F..%2F{other}", 403)]
    [InlineData("{own}/patients/..%2F..%2F{other}%2Fpatients%2Fw", 404)]
    [InlineData("{own}/patients/%2E%2E", 400)]
    [InlineData("{other}/../{own}/patients/a%2Fb", 400)]
    [InlineData("{own}/previews/..%2F{other}", 404)]
    [InlineData("{own}/patients/w%3Fd={other}", 404)]
    [InlineData("{own}/plan.csv?operator=west%26operator%3Deast", 404)]
    [InlineData("{own}/audit?before=1%20OR%201=1", 400)]
    public async Task Id_cannot_leave_its_place_in_an_address(string path, int status)
    {
        (Live own, Live other) =
            (await host.DistrictAsync(Street.TwoEnds()), await host.DistrictAsync(Street.TwoEnds()));
        using ApiClient limited = await host.NamedKeyAsync($"only-{own.Id}", "read", own.Id);
        var asTyped = new Uri(
            $"{host.Address}/v1/districts/{path.Replace("{own}", own.Id).Replace("{other}", other.Id)}",
            new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true });

        using HttpResponseMessage response = await limited.Http.GetAsync(asTyped);

        Assert.Equal(status, (int)response.StatusCode);
    }

    /// <summary>Without the body, which for the event stream never ends.</summary>
    private static async Task<int> StatusAsync(ApiClient client, string method, string path)
    {
        using var request = new HttpRequestMessage(HttpMethod.Parse(method), path);
        using HttpResponseMessage response =
            await client.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        return (int)response.StatusCode;
    }

    [GeneratedRegex(@"\{(\w+)[^}]*\}")]
    private static partial Regex Parameter();

    private List<Route> Routes()
    {
        List<Route> routes =
        [
            .. ((IEndpointRouteBuilder)host.App).DataSources.SelectMany(source => source.Endpoints)
                .Cast<RouteEndpoint>()
                .Where(route => !Open.Contains(route.RoutePattern.RawText)
                    && route.DisplayName?.StartsWith("gRPC", StringComparison.Ordinal) != true)
                .SelectMany(route => (route.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods ?? ["GET"])
                    .Select(method => new Route(method, route.RoutePattern.RawText!, route.Metadata))),
        ];
        string[] expected = ["/v1/districts/{d}/events", "/v1/districts/{d}/plan.csv", "/districts/{district}/day"];
        Assert.Empty(expected.Except(routes.Select(route => route.Pattern)));
        return routes;
    }

    private sealed record Route(string Method, string Pattern, IReadOnlyList<object> Metadata)
    {
        public bool IsApi => Pattern.StartsWith("/v1/", StringComparison.Ordinal);

        public bool NamesDistrict => Pattern.Contains("/districts/{");

        public bool Has<T>() => Metadata.OfType<T>().Any();

        public string PathIn(string district) =>
            Parameter().Replace(Pattern, hole => hole.Groups[1].Value is "d" or "district" ? district : "1");

        public override string ToString() => $"{Method} {Pattern}";
    }
}
