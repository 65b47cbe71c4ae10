using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Visits;
using Hhc.Services.Tests.Visits;
using Microsoft.AspNetCore.Routing;

namespace Hhc.Services.Tests.Access;

/// <summary>"west" comes to "own" and "east" to "other", each day at 09:00.</summary>
public sealed class CarerTests : DatedTest
{
    [Fact]
    public async Task Carer_lists_their_own_visits_alone_whatever_they_ask_for()
    {
        using ApiClient carer = await StartAsync();
        async Task<Visit[]> ListAsync(string query) =>
            [.. Read<VisitPage>(await carer.GetAsync($"{District.Id}/visits?{query}")).Visits];
        (await EditAsync(await VisitAsync("other", 1), "cancel")).Success();

        Visit[] all = await ListAsync("details=true&options=true");

        Assert.Equal(
            Enumerable.Repeat("west Key under the mat", 14), all.Select(one => $"{one.Operator} {one.Person!.Notes}"));
        Assert.Equal(14, (await ListAsync("operator=west")).Length);
        Assert.Empty(await ListAsync("patient=other"));
        Assert.Empty(await ListAsync("status=cancelled,uncovered"));
        Assert.Equal(403, (await carer.GetAsync($"{District.Id}/visits?operator=east")).Status);
    }

    [Fact]
    public async Task Every_route_that_is_open_to_carers_serves_their_own_visit_and_hides_a_colleagues()
    {
        using ApiClient carer = await StartAsync();
        (Visit own, Visit other) = (await VisitAsync("own", 0), await VisitAsync("other", 0));
        Live elsewhere = await Host.DistrictAsync(Of(Daily("own", -25, 540)));
        string checkIn = $$"""{"id": "e1", "kind": "arrived", "at": "{{Instant(0, 541):O}}"}""";
        Set(0, 541);
        RouteEndpoint[] open =
        [
            .. ((IEndpointRouteBuilder)Host.App).DataSources.SelectMany(source => source.Endpoints)
                .Cast<RouteEndpoint>().Where(route => route.Metadata.GetMetadata<OpenToCarers>() is not null
                    && route.RoutePattern.RawText!.StartsWith("/v1/districts", StringComparison.Ordinal)),
        ];
        Assert.Equal(
            ["checkIn", "getVisit", "listCheckIns", "listVisits"],
            open.Select(route => route.Metadata.GetMetadata<IEndpointNameMetadata>()!.EndpointName).Order());

        foreach (RouteEndpoint route in open.Where(route => route.RoutePattern.RawText!.Contains("{id}")))
        {
            string method = route.Metadata.GetMetadata<HttpMethodMetadata>()!.HttpMethods[0];
            Task<Answer> SendAsync(Live district, string id) => carer.SendAsync(
                method,
                route.RoutePattern.RawText!.Replace("{d}", district.Id).Replace("{id}", id),
                method == "POST" ? checkIn : null);

            (await SendAsync(District, own.Id)).Success();
            Answer refused = await SendAsync(District, other.Id);
            Assert.Equal((403, 403), (refused.Status, (await SendAsync(elsewhere, own.Id)).Status));
            Assert.Equal($"{refused}", $"{await SendAsync(District, "unknown")}");
        }

        Assert.Equal(["other east 540 planned", "own west 540 under-way"], (await DayAsync(0)).Order());
    }

    [Fact]
    public async Task Carer_loses_a_visit_that_goes_to_a_colleague_and_the_details_of_those_before_yesterday()
    {
        using ApiClient carer = await StartAsync();
        Visit moved = await VisitAsync("own", 3);
        (await EditAsync(await VisitAsync("other", 3), "cancel")).Success();
        await District.PlanAfterAsync(EditAsync(moved, "move", """{"operator": "east"}"""));
        await GoToAsync(2, 420);

        Answer past = await carer.GetAsync($"{District.Id}/visits?from={Date(0)}&to={Date(3)}&details=true");

        Assert.Equal([false, true, true], Read<VisitPage>(past).Visits.Select(visit => visit.Person is not null));
        string first = Read<VisitPage>(past).Visits[0].Id;
        Assert.Null(Read<Visit>(await carer.GetAsync($"{District.Id}/visits/{first}?details=true")).Person);
        Assert.Equal(403, (await carer.GetAsync($"{District.Id}/visits/{moved.Id}")).Status);
    }

    private async Task<ApiClient> StartAsync()
    {
        await StartAsync(Of(Daily("own", -25, 540) with { Notes = "Key under the mat" }, Daily("other", 25, 540)));
        return await Host.CarerKeyAsync("west", District.Id);
    }
}
