using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Hhc.Infra.Hosting;

/// <summary>Sets up Kestrel on the addresses of <c>--urls</c>, or on loopback.</summary>
internal static class Listeners
{
    public static void AddListeners(this WebApplicationBuilder builder, string? defaultUrl, Tls tls)
    {
        string urls = Settings.Read(builder.Configuration, "urls") ?? defaultUrl ?? "http://127.0.0.1:0";

        // Kestrel drops "urls" once the gRPC port is opened in code, and keeps the endpoints of its own section.
        Dictionary<string, string?> endpoints = new() { ["urls"] = "" };
        foreach ((int index, string url) in urls.Split(';', StringSplitOptions.RemoveEmptyEntries).Index())
        {
            endpoints[$"Kestrel:Endpoints:url{index}:Url"] = Checked(url.Trim());
            if (url.Trim().StartsWith("https:", StringComparison.Ordinal))
            {
                tls.RequireCertificate("--urls");
            }
        }

        builder.Configuration.AddInMemoryCollection(endpoints);
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(server =>
        {
            server.AddServerHeader = false;
            server.ConfigureHttpsDefaults(tls.Show);
            server.Configure(builder.Configuration.GetSection("Kestrel"));
        });
    }

    private static string Checked(string url)
    {
        try
        {
            BindingAddress address = BindingAddress.Parse(url);
            if (address is { Scheme: "http" or "https", PathBase: "", Port: >= 0 and <= ushort.MaxValue }
                && (address.Host is "*" or "+" || Uri.CheckHostName(address.Host) != UriHostNameType.Unknown))
            {
                return address is { Host: "localhost", Port: 0 } ? $"{address.Scheme}://127.0.0.1:0" : url;
            }
        }
        catch (FormatException)
        {
            // Reported below, like every other address that cannot be listened on.
        }

        throw new SettingException($"--urls: \"{url}\" is no address to listen on. Write it as http://127.0.0.1:8080.");
    }
}
