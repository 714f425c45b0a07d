# A public site with HTTPS. From the clone:
#   DOMAIN=lv.example.org docker compose -f deploy/compose.yaml up -d --build

services:
  lvapp:
    build: ..
    restart: unless-stopped
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    mem_limit: ${MEMORY:-1g}

  caddy:
    image: caddy:2
    restart: unless-stopped
    depends_on: [lvapp]
    environment:
      DOMAIN: ${DOMAIN:?set DOMAIN to the name of the site}
    ports: ["80:80", "443:443", "443:443/udp"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data

volumes:
  certificates:
