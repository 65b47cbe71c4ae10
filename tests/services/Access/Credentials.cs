namespace Hhc.Services.Tests.Access;

internal static class Credentials
{
    /// <summary>A client with a new named key, for all districts where none is given.</summary>
    public static async Task<ApiClient> NamedKeyAsync(
        this Embedded host, string name, string access, params string[] districts)
    {
        var rights = new JsonObject { ["access"] = access };
        rights["districts"] = districts.Length == 0 ? null : new JsonArray([.. districts.Select(id => (JsonNode)id)]);
        return new ApiClient(host.Address, KeyIn(await host.Api.PutAsync($"/v1/keys/{name}", rights.ToJsonString())));
    }

    public static async Task<ApiClient> CarerKeyAsync(this Embedded host, string op, string district) => new(
        host.Address,
        KeyIn(await host.Api.PutAsync(
            $"/v1/keys/{op}-of-{district}",
            $$"""{"access": "carer", "districts": ["{{district}}"], "operator": "{{op}}"}""")));

    public static string KeyIn(Answer answer) => (string)answer.Success().Json["key"]!;

    public static string KeyOf(ApiClient client) => client.Http.DefaultRequestHeaders.Authorization!.Parameter!;

    /// <summary>Sends the dashboard's form, as a browser on its page would.</summary>
    public static async Task<HttpResponseMessage> SignInAsync(this ApiClient browser, string key, string next = "/")
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "/login");
        request.Headers.Add("Sec-Fetch-Site", "same-origin");
        request.Content = new FormUrlEncodedContent([new("key", key), new("next", next)]);
        return await browser.Http.SendAsync(request);
    }
}
