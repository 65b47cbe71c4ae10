using Hhc.Services.Tests.Access;

namespace Hhc.Dashboard.Tests;

/// <summary>Only a browser shows whether the cookies survive the way through another site.</summary>
public sealed class SignInTests(Chromium chromium, Server shared) : DashboardTest(chromium, shared)
{
    [Fact]
    public async Task Person_signs_in_at_the_provider_comes_back_to_their_page_and_signs_out()
    {
        await using LocalProvider provider = await LocalProvider.StartAsync();
        await using var own = new Server();
        provider.Settings.ToList().ForEach(setting => own.Settings[setting.Key] = setting.Value);
        provider.Account = ["name=Ada Lovelace", "preferred_username=ada", "roles=viewer", $"districts={District}"];
        await own.InitializeAsync();
        (Server, Allowed) = (own, provider.Address);
        await own.ChangeAsync(HttpMethod.Put, District, Street.Problem());
        Assert.Equal(401, await GoAsync(""));

        await FollowAsync("Sign in with your work account");

        Assert.Equal($"{own.Address}/districts/{District}", Page.Url);
        await Expect("body").ToContainTextAsync("Ada Lovelace (ada)");
        await PressAndLeaveAsync("Sign out");
        Assert.Equal(401, await GoAsync(""));
    }
}
