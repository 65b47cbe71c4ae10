using Hhc.Services.Intake.Access;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Hhc.Services.Intake.Dashboard.Sessions;

/// <summary>
/// Signs people in by OpenID Connect's code flow. ASP.NET Core's handler checks the provider's answer; what comes of it
/// is a stored session like a key's, and no token is kept.
/// </summary>
internal static partial class ProviderSignIn
{
    public const string Path = "/login/provider";

    private const string CallbackPath = "/login/callback";
    private const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;

    public static void AddProviderSignIn(this WebApplicationBuilder builder)
    {
        if (Provider.From(builder.Configuration) is not { } provider)
        {
            return;
        }

        IServiceCollection services = builder.Services.AddSingleton(provider).AddSingleton<SignInKeys>();

        // It warns that its keys are stored unencrypted, which is true of the whole store.
        builder.Logging.AddFilter(typeof(XmlKeyManager).FullName, LogLevel.Error);
        services.AddDataProtection().SetApplicationName("hhc");
        services.AddOptions<KeyManagementOptions>()
            .Configure<SignInKeys>((options, keys) => options.XmlRepository = keys);

        // The handler insists on a scheme to sign in to, though it never gets that far.
        services.AddAuthentication().AddCookie().AddOpenIdConnect();
        services.AddOptions<OpenIdConnectOptions>(Scheme)
            .Configure<Settings>((options, settings) => Configure(options, provider, settings.Tls));
    }

    /// <summary>Comes after the limits on load, since an answer makes the handler call the provider.</summary>
    public static void UseProviderSignIn(this WebApplication app)
    {
        if (app.Services.GetService<Provider>() is not null)
        {
            app.UseAuthentication();
            app.MapGet(Path, BeginAsync).ExcludeFromDescription();
        }
    }

    private static void Configure(OpenIdConnectOptions options, Provider provider, Tls tls)
    {
        options.Authority = provider.Authority.AbsoluteUri;
        options.RequireHttpsMetadata = !provider.Authority.IsLoopback;
        (options.ClientId, options.ClientSecret) = (provider.ClientId, provider.ClientSecret);
        options.SignInScheme = CookieAuthenticationDefaults.AuthenticationScheme;
        (options.CallbackPath, options.SignedOutCallbackPath, options.RemoteSignOutPath) = (CallbackPath, null, null);
        options.BackchannelTimeout = TimeSpan.FromSeconds(15);
        options.BackchannelHttpHandler = new SocketsHttpHandler
        {
            UseProxy = !provider.Authority.IsLoopback,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            SslOptions = { RemoteCertificateValidationCallback = tls.Accepts },
        };

        // An answer in the address, unlike one in a form, needs no cookie that other sites' requests would carry.
        options.ResponseType = OpenIdConnectResponseType.Code;
        options.ResponseMode = OpenIdConnectResponseMode.Query;
        foreach (CookieBuilder cookie in new[] { options.CorrelationCookie, options.NonceCookie })
        {
            cookie.SameSite = SameSiteMode.Lax;
            cookie.SecurePolicy = provider.IsBehindTls ? CookieSecurePolicy.Always : CookieSecurePolicy.SameAsRequest;
        }

        options.Scope.Clear();
        provider.Scopes.Prepend("openid").Distinct().ToList().ForEach(options.Scope.Add);
        (options.MapInboundClaims, options.GetClaimsFromUserInfoEndpoint) = (false, true);
        PersonClaims claims = provider.Claims;
        foreach (string claim in new[] { claims.Role, claims.Districts, claims.Operator, "preferred_username" })
        {
            options.ClaimActions.MapJsonKey(claim, claim);
        }

        options.Events.OnRedirectToIdentityProvider = context =>
        {
            if (provider.PublicUrl is { } own)
            {
                context.ProtocolMessage.RedirectUri = new Uri(own, CallbackPath).AbsoluteUri;
            }

            return Task.CompletedTask;
        };
        options.Events.OnTicketReceived = context => AdmitAsync(context, provider);
        options.Events.OnRemoteFailure = FailAsync;
    }

    private static async Task BeginAsync(HttpContext http, string? next, ILogger<Provider> log)
    {
        // After a sign-out the provider still knows the browser, and would let in whoever sits down next.
        bool wasSignedIn = http.Request.Cookies.ContainsKey(SessionCookie.Name);
        try
        {
            await http.ChallengeAsync(Scheme, new OpenIdConnectChallengeProperties
            {
                RedirectUri = SignInRoutes.OwnPage(next),
                Prompt = wasSignedIn ? OpenIdConnectPrompt.Login : null,
            });
        }
        catch (Exception error) when (error is InvalidOperationException or HttpRequestException
            or OpenIdConnectProtocolException or TaskCanceledException)
        {
            LogFailure(log, error, CodeOf(error));
            await SignInRoutes.RefuseAsync(
                http, 503, "Your organisation's sign-in does not answer. Try again in a moment, or use a key.");
        }
    }

    private static async Task AdmitAsync(TicketReceivedContext context, Provider provider)
    {
        context.HandleResponse();
        HttpContext http = context.HttpContext;
        (Person? person, string? lack) = provider.Claims.Read(context.Principal!);
        if (person is null)
        {
            await SignInRoutes.EndAsync(http, wasPerson: true);
            await SignInRoutes.RefuseAsync(http, 403, $"Your account has {lack}. Ask your administrator.");
            return;
        }

        SessionStore sessions = http.RequestServices.GetRequiredService<SessionStore>();
        string token = await sessions.OpenAsync(person, http.Clock().GetUtcNow(), http.RequestAborted);
        await SignInRoutes.EnterAsync(http, token, SignInRoutes.OwnPage(context.ReturnUri));
    }

    private static Task FailAsync(RemoteFailureContext context)
    {
        context.HandleResponse();
        HttpContext http = context.HttpContext;
        ILogger log = http.RequestServices.GetRequiredService<ILogger<Provider>>();
        LogFailure(log, context.Failure, CodeOf(context.Failure));
        return SignInRoutes.RefuseAsync(http, 401, "The sign-in was refused, cancelled or took too long. Try again.");
    }

    /// <summary>The provider's code for an error, such as invalid_client. Its words may name the person.</summary>
    private static string CodeOf(Exception? error) =>
        error?.Data["error"] is string { Length: <= 40 } code && code.All(one => one is (>= 'a' and <= 'z') or '_')
            ? code
            : "none";

    [LoggerMessage(LogLevel.Warning, "A sign-in by OpenID Connect failed. The provider's error code: {Code}.")]
    private static partial void LogFailure(ILogger log, Exception? error, string code);
}
