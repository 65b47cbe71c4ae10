using Hhc.Services.Tests.Data;

namespace Hhc.Services.Tests.Access;

public sealed class KeyTests(Embedded host)
{
    [Fact]
    public async Task Key_is_shown_once_and_neither_listed_nor_stored()
    {
        await using Embedded own = await Embedded.StartAsync();
        using ApiClient ward = await own.NamedKeyAsync("ward-3", "read", "north");
        string key = Credentials.KeyOf(ward);

        Answer again = await own.Api.PutAsync("/v1/keys/ward-3", """{"access": "read", "districts": ["north"]}""");

        Assert.Null(again.Success().Json["key"]);
        Assert.Equal(200, (await ward.GetAsync("")).Status);
        JsonNode listed = Assert.Single((await own.Api.GetAsync("/v1/keys")).Json["keys"]!.AsArray())!;
        Assert.Equal(["name", "access", "districts", "issuedAt"], listed.AsObject().Select(field => field.Key));
        Assert.NotEmpty(StoreBytes.Of(own.Store).Holding("ward-3"));
        Assert.Empty(StoreBytes.Of(own.Store).Holding(key, Embedded.Key));
    }

    [Fact]
    public async Task Old_and_new_secrets_both_work_until_the_grace_is_over()
    {
        using ApiClient first = await host.NamedKeyAsync("rotated", "full");

        // The answer to the first rotation is lost, and it is sent again.
        await host.Api.PostAsync("/v1/keys/rotated/rotate", "");
        using ApiClient second = await RotateAsync("");
        Assert.Equal((200, 200), ((await first.GetAsync("")).Status, (await second.GetAsync("")).Status));
        using ApiClient third = await RotateAsync("""{"graceSeconds": 0.2}""");

        await Eventually.SeenAsync(() => second.GetAsync(""), answer => answer.Status == 401);
        Assert.Equal((401, 200), ((await first.GetAsync("")).Status, (await third.GetAsync("")).Status));

        async Task<ApiClient> RotateAsync(string body) =>
            new(host.Address, Credentials.KeyIn(await host.Api.PostAsync("/v1/keys/rotated/rotate", body)));
    }

    [Fact]
    public async Task Revoking_a_key_ends_its_requests_sessions_and_streams_on_another_replica()
    {
        await using Embedded one = await Embedded.StartAsync();
        await using Embedded other = await Embedded.StartAsync($"--HHC_STORE={one.Store.Path}");
        await one.Api.DefineAsync("north", Street.TwoEnds());
        using ApiClient made = await one.NamedKeyAsync("leaver", "read");
        using var platform = new ApiClient(other.Address, Credentials.KeyOf(made));
        using var browser = new ApiClient(other.Address, null);
        (await browser.SignInAsync(Credentials.KeyOf(made))).EnsureSuccessStatusCode();
        Task[] streams = [await ListenAsync(platform, "north"), await ListenAsync(browser, "north")];

        (await one.Api.DeleteAsync("/v1/keys/leaver")).Success();

        Assert.Equal((401, 401), ((await platform.GetAsync("north")).Status, (await browser.GetAsync("/")).Status));
        await Task.WhenAll(streams).WaitAsync(Eventually.Patience);
        Assert.Equal(200, (await one.Api.DeleteAsync("/v1/keys/leaver")).Status);
        Assert.Equal(
            ["key-revoked leaver", "key-created leaver"],
            (await other.Api.GetAsync("/v1/audit")).Json["entries"]!.AsArray()
                .Select(entry => $"{entry!["kind"]} {entry["name"]}"));
    }

    [Fact]
    public async Task Taking_a_district_from_a_key_ends_its_stream()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        using ApiClient moved = await host.NamedKeyAsync("moved", "read", district.Id);
        Task stream = await ListenAsync(moved, district.Id);

        (await host.Api.PutAsync("/v1/keys/moved", """{"access": "read", "districts": ["elsewhere"]}""")).Success();

        await stream.WaitAsync(Eventually.Patience);
        Assert.Equal(403, (await moved.GetAsync(district.Id)).Status);
    }

    [Fact]
    public async Task Keys_of_the_settings_are_rotated_by_naming_the_old_ones_too()
    {
        await using Embedded own =
            await Embedded.StartAsync("--HHC_OLD_API_KEY=was-full", "--HHC_OLD_READ_KEY=was-read");
        using var full = new ApiClient(own.Address, "was-full");
        using var read = new ApiClient(own.Address, "was-read");

        Assert.Equal(202, (await full.DefineAsync("north", Street.TwoEnds())).Status);
        Assert.Equal(200, (await read.GetAsync("north")).Status);
        Assert.Equal(403, (await read.DeleteAsync("north/patients/w")).Status);
    }

    [Theory]
    [InlineData("PUT", "k", "{}", 400, "access")]
    [InlineData("PUT", "k", """{"access": "all"}""", 400, "access")]
    [InlineData("PUT", "k", """{"access": "read", "district": ["north"]}""", 400, "district")]
    [InlineData("PUT", "k", """{"access": "read", "districts": []}""", 400, "districts")]
    [InlineData("PUT", "k", """{"access": "read", "districts": ["*"]}""", 400, "districts[0]")]
    [InlineData("PUT", "k", """{"access": "read", "operator": "o1"}""", 400, "operator")]
    [InlineData("PUT", "k", """{"access": "carer", "operator": "o1"}""", 400, "districts")]
    [InlineData("PUT", "k", """{"access": "carer", "districts": ["north"]}""", 400, "operator")]
    [InlineData("PUT", "k", """{"access": "carer", "districts": ["north"], "operator": " "}""", 400, "operator")]
    [InlineData("PUT", "full-1a2b", """{"access": "read"}""", 400, "name")]
    [InlineData("PUT", "(erasure)", """{"access": "read"}""", 400, "name")]
    [InlineData("POST", "k/rotate", "", 404, "name")]
    [InlineData("DELETE", "k", null, 404, "name")]
    public async Task Bad_request_for_a_key_names_the_field(
        string method, string path, string? body, int status, string field)
    {
        Answer answer = await host.Api.SendAsync(method, $"/v1/keys/{path}", body);

        Assert.Equal((status, field), (answer.Status, Assert.Single(answer.Fields)));
    }

    /// <summary>Opens the event stream, and gives a task that ends with it.</summary>
    private static async Task<Task> ListenAsync(ApiClient client, string district)
    {
        Stream stream = await client.Http.GetStreamAsync($"{district}/events");
        return stream.CopyToAsync(Stream.Null).ContinueWith(_ => stream.Dispose(), TaskScheduler.Default);
    }
}
