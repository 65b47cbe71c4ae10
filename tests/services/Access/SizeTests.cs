using System.Net.Sockets;
using System.Text;

namespace Hhc.Services.Tests.Access;

public sealed class SizeTests(Embedded host)
{
    [Fact]
    public async Task District_grows_to_its_limits_and_one_beyond_them_may_still_change_and_shrink()
    {
        await using Embedded own = await Embedded.StartAsync("--HHC_MOST_PATIENTS=3", "--HHC_MOST_OPERATORS=2");
        Live district = await own.DistrictAsync(Street.TwoEnds());
        Problem four = Street.TwoEnds() with { Patients = [.. "abcd".Select(id => Street.At($"{id}", 1))] };

        Assert.Equal(202, (await district.AdmitAsync(Street.At("third", 1))).Status);
        Answer[] refused =
        [
            await district.AdmitAsync(Street.At("fourth", 1)),
            await own.Api.DefineAsync("new", four),
            await district.PutAsync("operators/third", """{"capacity": 300}"""),
        ];

        Assert.Equal(
            ["409 patients", "409 patients", "409 operators"], refused.Select(one => $"{one.Status} {one.Fields[0]}"));
        Assert.Equal(2, await district.RevisionAsync());
        await own.StopAsync();
        own.Settings.Add("--HHC_MOST_PATIENTS=1");
        await own.InitializeAsync();
        Assert.Equal(202, (await district.AdmitAsync(Street.At("third", 2))).Status);
        Assert.Equal(202, (await district.DeleteAsync("patients/third")).Status);
        Assert.Equal(409, (await district.AdmitAsync(Street.At("third", 2))).Status);
    }

    [Theory]
    [InlineData("PUT /v1/districts/{d}", 64 << 20)]
    [InlineData("POST /v1/districts/{d}/tours", 64 << 20)]
    [InlineData("POST /v1/districts/{d}/sheets", 64 << 20)]
    [InlineData("POST /v1/districts/{d}/fhir", 16 << 20)]
    [InlineData("PUT /v1/districts/{d}/places/p", 4 << 20)]
    [InlineData("PUT /v1/districts/{d}/operators/o", 1 << 20)]
    [InlineData("PUT /v1/keys/k", 1 << 20)]
    [InlineData("POST /login", 64 << 10)]
    public async Task Body_is_asked_for_up_to_its_stated_limit_and_refused_unread_beyond(string request, int limit)
    {
        Assert.Equal("100", await FirstStatusAsync(request, limit));
        Assert.Equal("413", await FirstStatusAsync(request, limit + 1));
    }

    [Theory]
    [InlineData("replan", 300)]
    [InlineData("previews", 60)]
    public async Task Search_longer_than_its_stated_limit_is_refused(string route, int seconds)
    {
        Answer answer = await host.Api.PostAsync($"any/{route}", $$"""{"seconds": {{seconds}}.5}""");

        Assert.Equal((400, "seconds"), (answer.Status, answer.Fields[0]));
        Assert.Contains($"to {seconds}.", $"{answer}");
    }

    /// <summary>Announces a body, and never sends it.</summary>
    private async Task<string> FirstStatusAsync(string request, int length)
    {
        var address = new Uri(host.Address);
        using var client = new TcpClient(address.Host, address.Port);
        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(
            $"{request.Replace("{d}", "any")} HTTP/1.1\r\nHost: {address.Authority}\r\n"
            + $"Authorization: Bearer {Embedded.Key}\r\nSec-Fetch-Site: same-origin\r\nExpect: 100-continue\r\n"
            + $"Content-Type: application/x-www-form-urlencoded\r\nContent-Length: {length}\r\n\r\n"));
        using var answer = new StreamReader(client.GetStream());
        return (await answer.ReadLineAsync().WaitAsync(Eventually.Patience))!.Split(' ')[1];
    }
}
