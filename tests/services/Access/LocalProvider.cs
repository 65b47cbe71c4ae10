using System.Collections.Concurrent;
using System.Security.Claims;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using OpenIddict.Abstractions;
using static OpenIddict.Abstractions.OpenIddictConstants;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace Hhc.Services.Tests.Access;

/// <summary>OpenIddict on loopback. It signs in whoever <see cref="Account"/> is, without asking.</summary>
internal sealed class LocalProvider : IAsyncDisposable
{
    public const string Secret = "SECRET-of-the-client";

    private WebApplication app = null!;

    /// <summary>Claims as "type=value", of which those after a "+" are only in the user info. Null cancels.</summary>
    public string[]? Account { get; set; }

    public ConcurrentQueue<OpenIddictRequest> Requests { get; } = new();

    /// <summary>By name, so that to a browser it is another site than a server on 127.0.0.1.</summary>
    public string Address => app.Urls.Single().Replace("127.0.0.1", "localhost", StringComparison.Ordinal);

    public Dictionary<string, string> Settings => new()
    {
        ["HHC_OIDC_AUTHORITY"] = Address,
        ["HHC_OIDC_CLIENT_ID"] = "hhc",
        ["HHC_OIDC_CLIENT_SECRET"] = Secret,
    };

    public static async Task<LocalProvider> StartAsync()
    {
        var provider = new LocalProvider();
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting().AddOpenIddict().AddServer(provider.Configure);
        provider.app = builder.Build();
        provider.app.UseAuthentication();
        await provider.app.StartAsync();
        return provider;
    }

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static void On<T>(OpenIddictServerBuilder server, Action<T> handle)
        where T : BaseContext => server.AddEventHandler<T>(handler => handler.UseInlineHandler(context =>
        {
            handle(context);
            return ValueTask.CompletedTask;
        }));

    private void Configure(OpenIddictServerBuilder server)
    {
        // The degraded mode has no database, and leaves it to us to know the client.
        server.EnableDegradedMode().AllowAuthorizationCodeFlow().RequireProofKeyForCodeExchange()
            .SetAuthorizationEndpointUris("authorize").SetTokenEndpointUris("token").SetUserInfoEndpointUris("userinfo")
            .AddEphemeralEncryptionKey().AddEphemeralSigningKey().RegisterScopes(Scopes.Profile)
            .UseAspNetCore().DisableTransportSecurityRequirement();
        On<ValidateAuthorizationRequestContext>(server, context => Requests.Enqueue(context.Request));
        On<ValidateTokenRequestContext>(server, context =>
        {
            if (context.Request is not { ClientId: "hhc", ClientSecret: Secret })
            {
                context.Reject(Errors.InvalidClient);
            }
        });
        On<HandleAuthorizationRequestContext>(server, context =>
        {
            if (Account is null)
            {
                context.Reject(Errors.AccessDenied);
                return;
            }

            IEnumerable<Claim> claims = Account.Where(claim => claim[0] != '+').Append("sub=u-17")
                .Select(claim => claim.Split('=')).Select(claim => new Claim(claim[0], claim[1]));
            context.SignIn(new ClaimsPrincipal(new ClaimsIdentity(claims, "password"))
                .SetScopes(context.Request.GetScopes()).SetDestinations(_ => [Destinations.IdentityToken]));
        });
        On<HandleUserInfoRequestContext>(server, context =>
        {
            foreach (string[] claim in Account!.Where(one => one[0] == '+').Select(one => one[1..].Split('=')))
            {
                context.Claims[claim[0]] = new System.Text.Json.Nodes.JsonArray(claim[1]);
            }
        });
    }
}
