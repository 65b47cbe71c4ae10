# One service's image. From the repository's root: docker build -f infra/Dockerfile --build-arg SERVICE=intake .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG SERVICE
WORKDIR /src
COPY . .
RUN dotnet publish "services/$SERVICE" -c Release -o /app \
    && ln -s "$(basename services/"$SERVICE"/*.csproj .csproj)" /app/service \
    && cp infra/healthcheck /app/

FROM mcr.microsoft.com/dotnet/aspnet:10.0
WORKDIR /app
COPY --from=build /app .
ENV ASPNETCORE_HTTP_PORTS=
USER $APP_UID
ENTRYPOINT ["/app/service"]
