# Scrapes gate5250. The token is that of an [operator] with "special_authority = *JOBCTL";
# "gate5250 token new monitoring" makes both. Paths start at this file's folder.

rule_files:
  - gate5250-alerts.yml

scrape_configs:
  - job_name: gate5250
    scrape_interval: 15s
    # Beyond loopback the management port speaks TLS:
    # scheme: https
    authorization:
      credentials_file: gate5250.token
    static_configs:
      - targets: ["127.0.0.1:5251"]
