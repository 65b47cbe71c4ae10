using System.Net.Http.Headers;
using System.Text;
using System.Text.Json.Nodes;
using Hhc.Formats.Json;
using Hhc.Planning;

namespace Hhc.Services.Tests.Rig;

/// <summary>What intake answered.</summary>
internal sealed record Answer(int Status, string? Type, byte[] Body)
{
    public JsonNode Json => JsonNode.Parse(Body)!;

    public long Revision => (long)Success().Json["revision"]!;

    public Plan Plan => PlanJson.Read(Success().Body);

    /// <summary>The fields that problem details name.</summary>
    public string[] Fields => [.. Json["errors"]!.AsArray().Select(error => (string)error!["field"]!)];

    public Answer Success() => Status is 200 or 202 ? this : throw new InvalidOperationException(ToString());

    public override string ToString() => $"{Status} {Encoding.UTF8.GetString(Body)}";
}

/// <summary>A platform's client. Paths without a leading slash are under <c>/v1/districts/</c>.</summary>
internal sealed class ApiClient : IDisposable
{
    public ApiClient(string address, string? key)
    {
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri($"{address}/v1/districts/"),
            Timeout = 2 * Eventually.Patience,
        };
        Http.DefaultRequestHeaders.Authorization = key is null ? null : new AuthenticationHeaderValue("Bearer", key);
    }

    public HttpClient Http { get; }

    public static string JsonOf(Patient patient) =>
        Encoding.UTF8.GetString(JsonOutput.ToBytes(writer => PatientJson.Write(writer, patient), indented: false));

    public async Task<Answer> SendAsync(
        string method, string path, string? body = null, params (string, string)[] headers)
    {
        using var request = new HttpRequestMessage(HttpMethod.Parse(method), path);
        request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json");
        Array.ForEach(headers, header => request.Headers.Add(header.Item1, header.Item2));
        using HttpResponseMessage response = await Http.SendAsync(request);
        return new Answer(
            (int)response.StatusCode,
            response.Content.Headers.ContentType?.MediaType,
            await response.Content.ReadAsByteArrayAsync());
    }

    public Task<Answer> GetAsync(string path) => SendAsync("GET", path);

    public Task<Answer> PutAsync(string path, string body) => SendAsync("PUT", path, body);

    public Task<Answer> PostAsync(string path, string body) => SendAsync("POST", path, body);

    public Task<Answer> DeleteAsync(string path) => SendAsync("DELETE", path);

    public Task<Answer> DefineAsync(string district, Problem problem, string replan = "{}") => PutAsync(
        district,
        Encoding.UTF8.GetString(ProblemJson.ToBytes(problem, writer =>
        {
            writer.WritePropertyName("replan");
            writer.WriteRawValue(replan);
        })));

    public Task<Answer> AdmitAsync(string district, Patient patient, string query = "") =>
        PutAsync($"{district}/patients/{Uri.EscapeDataString(patient.Id)}{query}", JsonOf(patient));

    /// <summary>Waits for the plan that covers a write.</summary>
    public async Task<Answer> PlanAfterAsync(string district, Task<Answer> write) =>
        await PlanAsync(district, (await write).Revision);

    public async Task<Answer> PlanAsync(string district, long revision) =>
        (await GetAsync($"{district}/plan?revision={revision}&wait={Eventually.Patience.TotalSeconds}")).Success();

    public async Task<Problem> ProblemAsync(string district) =>
        ProblemJson.Read((await GetAsync(district)).Success().Body);

    public void Dispose() => Http.Dispose();
}
