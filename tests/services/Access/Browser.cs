using System.Net;

namespace Hhc.Services.Tests.Access;

/// <summary>Keeps cookies and follows redirects, one at a time, so that a test can step in between.</summary>
internal sealed class Browser : IDisposable
{
    private readonly HttpClient http;
    private readonly string home;

    public Browser(string address)
    {
        home = address;
        http = new HttpClient(
            new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false, CookieContainer = Cookies });
    }

    public CookieContainer Cookies { get; } = new();

    /// <summary>Where the last answer came from.</summary>
    public Uri At { get; private set; } = null!;

    /// <summary>Where it led.</summary>
    public Uri? Next { get; private set; }

    public List<string> CookiesSet { get; } = [];

    /// <summary>Opens a page, as a person does.</summary>
    public async Task<Answer> OpenAsync(string address)
    {
        Answer answer = await StepAsync(address);
        return Next is null ? answer : await OpenAsync(Next.AbsoluteUri);
    }

    public Task<Answer> StepAsync(string address) => SendAsync("GET", address, null, ("Sec-Fetch-Mode", "navigate"));

    /// <summary>As a script of a page does.</summary>
    public Task<Answer> FetchAsync(string method, string address, string? body = null, string site = "same-origin") =>
        SendAsync(method, address, body, ("Sec-Fetch-Site", site));

    public void Dispose() => http.Dispose();

    private async Task<Answer> SendAsync(string method, string address, string? body, (string, string) header)
    {
        using var request = new HttpRequestMessage(HttpMethod.Parse(method), At = new Uri(new Uri(home), address));
        request.Content = body is null ? null : new StringContent(body);
        request.Headers.Add(header.Item1, header.Item2);
        using HttpResponseMessage response = await http.SendAsync(request);
        Next = response.Headers.Location is { } next ? new Uri(At, next) : null;
        CookiesSet.AddRange(response.Headers.TryGetValues("Set-Cookie", out IEnumerable<string>? set) ? set : []);
        return new Answer((int)response.StatusCode, null, await response.Content.ReadAsByteArrayAsync());
    }
}
