using System.Net;
using Hhc.Infra.Hosting;
using Hhc.Services.Intake.Webhooks;
using Microsoft.Extensions.Configuration;

namespace Hhc.Services.Tests.Webhooks;

/// <summary>Addresses are only classified here. The only ones called are those of the tests' own receivers.</summary>
public sealed class AddressGuardTests(Embedded host)
{
    [Theory]
    [InlineData("0.0.0.0 10.0.0.1 10.255.255.255 100.64.0.0 100.127.255.255 127.0.0.1 127.9.9.9 169.254.1.1", false)]
    [InlineData("172.16.0.0 172.31.255.255 192.168.1.1 192.0.0.8 198.19.0.1 224.0.0.1 255.255.255.255", false)]
    [InlineData(":: ::1 fe80::1 fc00::1 fd12::1 ff02::1 2001:db8::1 2001::1 2002:a00:1::1 64:ff9b:1::1", false)]
    [InlineData("::ffff:10.0.0.1 ::ffff:127.0.0.1 ::10.0.0.1 64:ff9b::10.0.0.1", false)]
    [InlineData("9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 223.255.255.254", true)]
    [InlineData("2a00::1 2001:200::1 ::ffff:11.0.0.1 64:ff9b::11.0.0.1", true)]
    public void Only_a_public_address_is_allowed_and_only_over_tls(string addresses, bool isPublic) => Assert.All(
        addresses.Split(' ').Select(IPAddress.Parse),
        one => Assert.Equal((isPublic, false), (Guard("").Allows("https", one), Guard("").Allows("http", one))));

    [Fact]
    public void Setting_allows_its_networks_and_no_others()
    {
        AddressGuard guard = Guard("10.1.0.0/16, fd00::/8");
        string[] addresses = ["10.1.2.3", "::ffff:10.1.2.3", "fd00::5", "10.2.0.1", "127.0.0.1", "11.0.0.1"];

        Assert.Equal(addresses[..3], addresses.Where(one => guard.Allows("http", IPAddress.Parse(one))));
        Assert.StartsWith(AddressGuard.Setting, Assert.Throws<SettingException>(() => Guard("true")).Message);
    }

    [Theory]
    [InlineData("http://127.0.0.1")]
    [InlineData("https://127.0.0.1")]
    [InlineData("https://localhost")]
    [InlineData("https://2130706433")]
    [InlineData("https://[::ffff:127.0.0.1]")]
    public async Task Loopback_is_refused_however_it_is_written(string origin)
    {
        await using Receiver receiver = await Receiver.StartAsync();

        Answer answer = await host.Api.PutAsync(
            "/v1/webhooks/inward", $$"""{"url": "{{origin}}:{{new Uri(receiver.Url).Port}}"}""");

        Assert.Equal(["url"], answer.Fields);
        Assert.Contains(AddressGuard.Setting, $"{answer}");
        Assert.Equal(404, (await host.Api.GetAsync("/v1/webhooks/inward")).Status);
    }

    [Fact]
    public async Task Redirect_is_not_followed_and_an_address_that_was_allowed_is_judged_again_when_it_is_called()
    {
        await using Embedded own = await Embedded.StartAsync(Receiver.Allowed, Receiver.Quiet);
        await using Receiver receiver = await Receiver.StartAsync();
        receiver.Answers(307, ("Location", "/elsewhere"));
        (await receiver.HookAsync(own)).Success();
        Assert.Contains("redirects are not followed", $"{await own.Api.PostAsync("/v1/webhooks/platform/test", "")}");
        await own.StopAsync();
        own.Settings.Remove(Receiver.Allowed);
        await own.InitializeAsync();

        await own.DistrictAsync(Street.TwoEnds());

        await Eventually.SeenAsync(
            () => own.Api.GetAsync("/v1/webhooks/platform"), shown => $"{shown}".Contains("private or reserved"));
        Assert.Equal("/hook", Assert.Single(receiver.Got).Path);
    }

    private static AddressGuard Guard(string networks) =>
        new(new ConfigurationBuilder().AddCommandLine([$"--{AddressGuard.Setting}={networks}"]).Build());
}
