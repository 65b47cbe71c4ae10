using Hhc.Exchange.Tests;

namespace Hhc.Services.Tests.Api;

public sealed class RoadRefusalTests
{
    [Fact]
    public async Task An_admission_learns_who_is_off_the_map_and_how_long_a_busy_server_wants()
    {
        await using LocalOsrm osrm = await LocalOsrm.StartAsync();
        await using Embedded host = await Embedded.StartAsync($"--HHC_OSRM_URLS={osrm.Url}");
        Live district = await host.DistrictAsync(new Problem
        {
            Center = Location.At(45, 9),
            Operators = [new Operator { Id = "o", Capacity = 400 }],
            Patients = [],
            Travel = new OsrmTravel { Url = osrm.Url },
        });
        static Patient At(double lat) => Street.At("p", 0) with { Location = Location.At(lat, 9) };

        Answer lost = await district.AdmitAsync(At(51));
        osrm.Faults.Enqueue(LocalOsrm.Busy(429, "600"));
        using var body = new StringContent(ApiClient.JsonOf(At(45.01)));
        using HttpResponseMessage busy = await host.Api.Http.PutAsync($"{district.Id}/patients/p", body);

        Assert.Equal((502, 503, 1), (lost.Status, (int)busy.StatusCode, await district.RevisionAsync()));
        Assert.Contains("no road near patient \"p\"", (string?)lost.Json["detail"]);
        Assert.InRange(busy.Headers.RetryAfter!.Delta!.Value.TotalSeconds, 11, 600);
    }
}
